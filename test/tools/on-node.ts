import fs from "node:fs";
import path from "node:path";
import { gzipSync } from "node:zlib";
import { BUNDLERS, installed, write } from "../support/packed";
import { ROOT, outputOf, project, run, testWith } from "../support/programs";
import { CHROMIUM, copyOf, edit, open, outcome, placeOf, relaxed, serve, startNode } from "./support";

const node = (cwd: string, ...args: string[]) => run(process.execPath, args, { cwd, env: { NODE_ENV: undefined } });
const printedBy = (cwd: string, ...args: string[]) => JSON.parse(outputOf(node(cwd, ...args)));
const SHIFT_PAST_GHOSTS = /solver\.ts\(\d+,\d+\): error TS990\d+: .*ghost/;

/** Runs an output folder, away from any installation of hpts unless it `needsHpts`. */
function runBundle(dir: string, job: string, needsHpts = false) {
  const copy = needsHpts ? path.join(dir, job) : path.join(project(), job);
  if (!needsHpts) {
    fs.rmSync(path.join(copy, "../node_modules"), { recursive: true });
    fs.cpSync(path.join(dir, job), copy, { recursive: true });
  }
  write(copy, { "package.json": { type: job.endsWith("cjs") ? "commonjs" : "module" } });
  return printedBy(copy, "main.js");
}

/** One compiled loop, beside all that a team's module can import. The page itself imports `Team`. */
const EVERY_EXPORT = {
  "main.ts": `import { Team } from "hpts/team";
    void Team.start(new URL("./solver.js", import.meta.url)).then(team => team.call("ramp"));`,
  "solver.ts": `import { overall, zeros } from "hpts";
    export * from "hpts";
    export * from "hpts/io";
    export { draw, reportProgress } from "hpts/team";
    export function ramp(a = zeros([9])) {
      for (let step = 0; step < 9; step++) overall(9, i => a.set(i, a.at(i) + i.index));
    }`,
};

/** Of all the scripts that Vite has built for a page and its workers, the application's own code included. */
function gzippedBytesOfPage(dir: string): number {
  const site = path.join(dir, "vite-browser");
  const scripts = fs.readdirSync(site, { recursive: true, encoding: "utf8" }).filter(file => file.endsWith(".js"));
  return scripts.map(file => gzipSync(fs.readFileSync(path.join(site, file))).length).reduce((a, b) => a + b);
}

describe("the bundlers' plugin", () => {
  // The test of watchers runs what the others make for Node.
  const FOR_NODE = ["esbuild-node-cjs", "vite-node"];
  const FOR_PAGES = ["esbuild-browser", "rollup-browser", "webpack-browser-min", "vite-browser"];
  let dir: string;
  beforeAll(() => {
    dir = copyOf("app");
    const jobs = [...FOR_NODE, ...FOR_PAGES];
    expect(outputOf(node(dir, "bundle.mjs", ...jobs))).toBe(jobs.map(job => `${job} []\n`).join(""));
  }, 400_000);

  test.each(FOR_NODE)("%s compiles a team's loops, and its stacks show the source", job => {
    expect(runBundle(dir, job, job === "vite-node")).toEqual(outcome());
  });

  testWith("Chromium", Boolean(CHROMIUM)).each(FOR_PAGES)("%s does so in a page", async job => {
    if (job !== "vite-browser") write(dir, { [`${job}/index.html`]: '<script type="module" src="main.js"></script>' });
    const { page, printed } = await open(await serve(path.join(dir, job)));
    expect(JSON.parse(await printed(/^\{/))).toEqual(outcome());
    await page.close();
  });

  test("keeps a page within 150 kB, gzipped", () => {
    expect(gzippedBytesOfPage(dir)).toBeLessThan(150_000);
  });

  test("does so for a page that uses every export", () => {
    const whole = copyOf("app");
    write(whole, EVERY_EXPORT);
    expect(outputOf(node(whole, "bundle.mjs", "vite-browser"))).toBe("vite-browser []\n");
    const bytes = gzippedBytesOfPage(whole);
    expect(bytes).toBeLessThan(150_000);
    // A page that imports less takes in less.
    expect(bytes - gzippedBytesOfPage(dir)).toBeGreaterThan(10_000);
  });

  test("fails Vite's build with a diagnostic", () => {
    const broken = copyOf("app");
    edit(broken, "settings.ts", "1", "0");
    expect(outputOf(node(broken, "bundle.mjs", "vite-browser"))).toMatch(SHIFT_PAST_GHOSTS);
  });

  test("fails the others too, and follows edits to the files that a loop depends on", async () => {
    const watched = copyOf("app");
    const jobs = ["esbuild-node", "rollup-node", "webpack-node-cjs"];
    const watcher = startNode(["bundle.mjs", ...jobs], watched, { WATCH: "1" });
    /** Waits until each has reported what is wanted. */
    async function all(wanted: (errors: string) => boolean) {
      const waiting = new Set(jobs);
      await watcher.until(line => {
        const [job, errors] = line.split(/ (.*)/);
        if (wanted(errors)) waiting.delete(job);
        return waiting.size === 0;
      });
    }
    await all(errors => errors === "[]");
    edit(watched, "settings.ts", "1", "0");
    // A watcher may report its first build before it has begun to watch.
    const again = setInterval(() => edit(watched, "settings.ts", ";", "; "), 10_000);
    await all(errors => SHIFT_PAST_GHOSTS.test(errors)).finally(() => clearInterval(again));
    edit(watched, "stencil.ts", "0.25", "0.5");
    edit(watched, "settings.ts", "0", "2");
    await all(errors => errors === "[]");
    watcher.stop();
    for (const job of jobs)
      expect(runBundle(watched, `mended-${job}`)).toEqual(outcome({ total: expect.closeTo(relaxed(0.5), 6), mean: 6 }));
  });
});

test("without the plugin, an ES module bundle has one copy of hpts, saves pictures, and can start a team", () => {
  const dir = copyOf("app");
  write(dir, {
    "required.cjs": 'module.exports = require("hpts");',
    "both.js": `import { zeros } from "hpts"; import { encodePng } from "hpts/io"; import required from "./required.cjs";
      console.log(JSON.stringify([zeros === required.zeros, String.fromCharCode(...encodePng(required.zeros([2, 2])).subarray(1, 4))]));`,
  });
  const flags = ["--bundle", "--platform=node", "--format=esm", "--target=node20", "--sourcemap", "--outdir=plain"];
  outputOf(installed(BUNDLERS).run("esbuild", ["main.ts", "solver.ts", "both.js", ...flags], { cwd: dir }));
  expect(runBundle(dir, "plain")).toEqual(outcome({ tiers: "library" }));
  expect(printedBy(dir, "plain/both.js")).toEqual([true, "PNG"]);
});

describe("from TypeScript sources", () => {
  let dir: string;
  beforeAll(() => void (dir = copyOf("app")));

  test("tsx starts a team", () => {
    expect(printedBy(dir, path.join(ROOT, "node_modules/tsx/dist/cli.mjs"), "main.ts")).toEqual(outcome());
  });

  test("Vitest compiles loops, shows their lines, and starts a team", () => {
    write(dir, {
      "vitest.config.js": 'import hpts from "hpts/vite"; export default { plugins: [hpts()] };',
      "solver.test.ts": `import { expect, test } from "vitest"; import { Team } from "hpts/team"; import { fail, relax } from "./solver.js";
        test("here", () => expect(relax(40, 5).tiers).toBe("simd"));
        test("on a team", async () => {
          const team = await Team.start(new URL("./solver.js", import.meta.url), { processes: 2 });
          expect(await team.call("relax", 40, 5)).toEqual({ ...relax(40, 5), processes: 2 });
        });
        test("fails", () => fail());`,
    });
    const { stdout } = installed(BUNDLERS).run("vitest", ["run", "--reporter=json", "--testTimeout=0"], { cwd: dir });
    expect(JSON.parse(stdout).testResults[0].assertionResults.map(({ failureMessages }) => failureMessages)).toEqual([
      [],
      [],
      [expect.stringContaining(placeOf("app/solver.ts", "THROWS"))],
    ]);
  });

  test("hpts/register compiles, keeps one copy of a module, shows lines, and refuses errors", () => {
    write(dir, {
      "app.js": `import { fail, relax } from "./solver.js"; import { mean } from "./main.ts"; import * as own from "./stencil.ts";
        console.log(relax(40, 5).tiers, mean === own.mean);
        process.once("beforeExit", fail);`,
    });
    fs.appendFileSync(path.join(dir, "main.ts"), "export { mean };\n");
    const { stdout, stderr } = node(dir, "--import", "hpts/register", "app.js");
    const [first, second] = stdout.split("\n");
    expect([first, JSON.parse(second)]).toEqual(["simd true", outcome()]);
    expect(stderr).toContain(`fail (${path.join(dir, placeOf("app/solver.ts", "THROWS"))}:`);

    edit(dir, "settings.ts", "1", "0");
    const refused = node(dir, "--import", "hpts/register", "solver.ts");
    expect(refused).toEqual({ status: 1, stdout: "", stderr: expect.stringMatching(SHIFT_PAST_GHOSTS) });
  });
});
