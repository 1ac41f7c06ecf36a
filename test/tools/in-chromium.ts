import fs from "node:fs";
import path from "node:path";
import type { Page } from "playwright-core";
import { PNG } from "pngjs";
import { BUNDLERS, installed, write } from "../support/packed";
import { ROOT, outputOf, run, testWith } from "../support/programs";
import { CHROMIUM, ISOLATED, copyOf, edit, open, outcome, placeOf, relaxed, serve, startNode } from "./support";

const inChromium = testWith("Chromium", Boolean(CHROMIUM));
const vite = () => installed(BUNDLERS).bin("vite");

async function startVite(dir: string, ...command: string[]) {
  const server = startNode([vite(), ...command, "--host", "127.0.0.1", "--port", "0"], dir);
  return { ...server, url: /http:\S+/.exec(await server.until(line => line.includes("http://")))![0] };
}

// Within the page. Errors come back as plain data.
/* eslint-disable @typescript-eslint/no-explicit-any */
declare const team: any, startScenes: any, startOracles: any, startUnbundled: any, document: any;
/* eslint-enable @typescript-eslint/no-explicit-any */
const start = (page: Page, options: object) =>
  page.evaluate(
    options =>
      startScenes(options).then(
        started => Object.assign(globalThis, { team: started }).team.processes,
        error => ({ ...error, message: error.message }),
      ),
    options,
  );
const call = (page: Page, ...args: unknown[]) =>
  page.evaluate(
    args => team.call(...args).catch(error => ({ ...error, message: error.message, stack: error.stack })),
    args,
  );
const cancelOnProgress = (page: Page, ...args: unknown[]) =>
  page.evaluate(args => {
    const controller = new AbortController();
    const options = { signal: controller.signal, onProgress: () => controller.abort() };
    return team
      .with(options)
      .call(...args)
      .catch(error => error.name);
  }, args);

/** The canvas and the last frame after a film, which must both be its last ramp. */
async function expectFilm(page: Page) {
  const seen = await page.evaluate(async () => {
    const canvas = document.querySelector("canvas");
    let last;
    await team.with({ canvas, onFrame: frame => (last = frame) }).call("film", 300);
    const { width, height, data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    return [
      { width, height, data: [...data] },
      { ...last, data: [...last.data] },
    ];
  });
  const levels = Array.from({ length: 24 * 40 }, (_, k) => (300 + Math.floor(k / 40) + 2 * (k % 40)) % 256);
  const ramp = { width: 40, height: 24, data: levels.flatMap(level => [level, level, level, 255]) };
  expect(seen).toEqual([ramp, ramp]);
}

describe("a site built with Vite", () => {
  let dir: string, site: string, preview: string;
  beforeAll(async () => {
    if (!CHROMIUM) return;
    dir = copyOf("app", "site");
    site = path.join(dir, "dist");
    for (const folder of ["collectives/programs", "support"])
      fs.cpSync(path.join(ROOT, "test", folder), path.join(dir, folder), { recursive: true });
    outputOf(run(process.execPath, [vite(), "build"], { cwd: dir, env: { NODE_ENV: undefined } }));
    preview = (await startVite(dir, "preview")).url;
  }, 400_000);

  describe("on three workers", () => {
    let page: Page, logged: string[];
    beforeAll(async () => {
      if (!CHROMIUM) return;
      ({ page, logged } = await open(preview));
      expect(await start(page, { processes: 3, graceMs: 100_000 })).toBe(3);
    });
    afterAll(() => page?.close());

    /** Runs `mishap`, then checks that the next call works and that the module still has its state. */
    async function keepsState(mishap: () => Promise<void>) {
      const before = await call(page, "count");
      await mishap();
      expect([await call(page, "count"), logged]).toEqual([before + 3, []]);
    }

    inChromium("compiles loops, and gives Node's bits", async () => {
      const script = `import * as s from "./scenes.ts";
        console.log(JSON.stringify([s.relax(50, 9).total, s.randoms(), s.throughProxy(), s.cloned()]));`;
      write(dir, { "on-node.js": script });
      const onNode = JSON.parse(
        outputOf(run(process.execPath, ["--import", "hpts/register", "on-node.js"], { cwd: dir })),
      );
      expect(await call(page, "relax", 50, 9)).toEqual({ total: onNode[0], tiers: "simd", processes: 3 });
      for (const [k, name] of ["randoms", "throughProxy", "cloned"].entries())
        expect(await call(page, name)).toEqual(onNode[k + 1]);
      expect(await page.evaluate(() => team.call("total", new Float64Array(100_000).fill(0.5)))).toBe(50_000);
    });

    inChromium("reports progress, and cancels", () =>
      keepsState(async () => {
        const progress = await page.evaluate(async () => {
          const seen: number[] = [];
          await team.with({ onProgress: step => seen.push(step) }).call("steps", 5);
          return seen;
        });
        expect(progress).toEqual([0, 1, 2]);
        // The page's thread hears the progress and aborts while the workers are still busy.
        expect(await cancelOnProgress(page, "steps", Infinity)).toBe("AbortError");
      }),
    );

    inChromium("reports failures and disagreements at their lines", () =>
      keepsState(async () => {
        const place = placeOf("app/solver.ts", "THROWS");
        expect(await call(page, "fail")).toEqual({
          message: "no convergence",
          process: 2,
          stack: expect.stringContaining(place),
        });
        // Only a process that waits can tell its place, and either may be found out first.
        expect(await call(page, "disagree")).toMatchObject({
          code: "HPTS_DISAGREEMENT",
          message: expect.stringMatching(/ at \S+\/scenes\.ts:\d+:\d+\n/),
        });
        expect(await call(page, "returnEarly")).toMatchObject({ code: "HPTS_ENDED_EARLY" });
        expect(await call(page, "missing")).toMatchObject({ message: expect.stringMatching(/^scenes\.ts exports no/) });
        expect(await call(page, "save")).toMatchObject({ code: "HPTS_NO_FILES" });
        expect(await page.evaluate(() => startUnbundled().catch(error => error.code))).toBe("HPTS_TEAM_NOT_BUNDLED");
        expect(await page.evaluate(() => startScenes({ processes: 0 }).catch(error => error.code))).toBe(
          "HPTS_BAD_PROCESS_COUNT",
        );
      }),
    );

    inChromium("draws", () => expectFilm(page));
  });

  inChromium("starts afresh when a worker is stuck or lost", async () => {
    const { page } = await open(preview);
    await start(page, { processes: 2, graceMs: 20 });
    expect(await call(page, "throwLater")).toMatchObject({ message: "from a timer", process: 1 });
    expect(await cancelOnProgress(page, "spin")).toBe("AbortError");
    expect([await call(page, "count"), await page.evaluate(() => team.restarts)]).toEqual([2, 2]);
    await page.close();
  });

  inChromium("every collective equals its serial definition", async () => {
    const { page, logged, printed } = await open(preview);
    // The oracles are uncompiled JavaScript. Saying so keeps a slow machine from advising the plugin.
    await page.evaluate(async () =>
      (await startOracles({ processes: 3, env: { HPTS_HEAP_MIB: "4096", HPTS_TIER: "library" } })).call("check"),
    );
    expect(logged.filter(line => !line.startsWith("ok "))).toEqual([]);
    expect(logged.length).toBeGreaterThan(50);
    await printed(/^ok .*sort/);
    await page.close();
  });

  inChromium("memory stays flat, and a full heap is reported once", async () => {
    const { page, logged, printed } = await open(preview);
    await start(page, { processes: 1, env: { HPTS_HEAP_MIB: "256" } });
    expect(await call(page, "disposeArrays", 300)).toBeLessThan(8 << 20);
    expect(await call(page, "march", 300)).toBe(600);
    for (let round = 0; round < 40; round++) expect(await call(page, "dropArrays", 8)).toBeLessThan(160 << 20);
    expect(logged).toEqual([]);
    expect(await call(page, "keepArrays", 140)).toBe(512 * 512);
    await printed(/heap of 256 MiB has no room .* `using`/);
    expect(logged).toEqual([]);
    await page.close();
  });

  inChromium("has one worker on a plain host, and says how to get more", async () => {
    fs.cpSync(site, `${site}-plain`, { recursive: true, filter: file => !file.endsWith("hpts-isolate.js") });
    const { page, printed } = await open(await serve(`${site}-plain`, () => ({})));
    expect(await start(page, { processes: 3, graceMs: 20 })).toBe(1);
    await printed(/Cross-Origin-Opener-Policy.*isolate: true/);
    expect(await call(page, "relax", 40, 5)).toEqual({
      total: expect.closeTo(relaxed(), 6),
      tiers: "simd",
      processes: 1,
    });
    await expectFilm(page);
    expect(await cancelOnProgress(page, "steps", Infinity)).toBe("AbortError");
    expect(await call(page, "count")).toBe(1);
    await page.close();
  });

  inChromium("gets them there through its service worker, in any folder", async () => {
    const { page } = await open(`${await serve(dir, () => ({}))}dist/`);
    await page.waitForFunction("crossOriginIsolated && globalThis.startScenes");
    expect(await start(page, { processes: 2 })).toBe(2);
    expect(await call(page, "count")).toBe(2);
    await page.close();
  });

  const policy = (sources: string) => () => ({ ...ISOLATED, "Content-Security-Policy": `script-src ${sources}` });
  inChromium.each([
    ["a policy that allows only its scripts and WebAssembly", policy("'self' 'wasm-unsafe-eval'"), 2],
    [
      "a stricter policy",
      policy("'self'"),
      {
        code: "HPTS_WASM_FORBIDDEN",
        message: expect.stringContaining("Add 'wasm-unsafe-eval'"),
        process: expect.any(Number),
      },
    ],
    [
      "headers on the page alone",
      file => (file.endsWith(".html") ? ISOLATED : {}),
      { code: "HPTS_WORKER_NOT_LOADED", message: expect.stringContaining("Embedder-Policy") },
    ],
  ])("under %s", async (_, headers, expected) => {
    const { page } = await open(await serve(site, headers));
    expect(await start(page, { processes: 2 })).toEqual(expected);
    if (expected === 2) expect(await call(page, "relax", 40, 5)).toMatchObject({ tiers: "simd" });
    await page.close();
  });
});

inChromium("Vite's dev server compiles, shows diagnostics in its overlay, and follows edits", async () => {
  const dir = copyOf("app");
  write(dir, { "vite.config.js": 'import hpts from "hpts/vite"; export default { plugins: [hpts()] };' });
  const server = await startVite(dir);
  const { page, printed } = await open(server.url);
  expect(JSON.parse(await printed(/^\{/))).toEqual(outcome());

  edit(dir, "stencil.ts", "0.25", "0.5");
  expect(JSON.parse(await printed(/^\{/))).toEqual(outcome({ total: expect.closeTo(relaxed(0.5), 6), mean: 6 }));

  // The error is in a file that has not changed.
  edit(dir, "settings.ts", "1", "0");
  const overlay = page.locator("vite-error-overlay");
  expect(await overlay.locator(".message-body").textContent()).toMatch(/error TS990\d+: .*ghost/);
  expect(await overlay.locator(".frame").textContent()).toContain("edge.at(i.plus(1), j)");
  await page.close();
  server.stop();
});

describe("the demo", () => {
  let dir: string;
  beforeAll(() => void (dir = copyOf("../../demo")));

  inChromium("is stirred by the mouse, on the chosen number of workers", async () => {
    const server = await startVite(dir);
    const { page, logged } = await open(server.url);
    await page.getByLabel("Jets").uncheck();
    await page.getByLabel("Workers").selectOption("1");
    await page.getByText(/steps a second on 1 worker$/).waitFor();
    await page.getByLabel("Workers").selectOption("2");
    await page.getByText(/steps a second on 2 workers/).waitFor();
    const dye =
      'document.querySelector("canvas").getContext("2d").getImageData(192, 192, 1, 1).data.slice(0, 3).some(Boolean)';
    expect(await page.evaluate(dye)).toBe(false);
    const { x, y, width, height } = (await page.locator("canvas").boundingBox())!;
    for (const part of [0.4, 0.55]) await page.mouse.move(x + part * width, y + height / 2);
    await page.waitForFunction(dye);
    expect(logged.filter(line => /^Uncaught|hpts/.test(line))).toEqual([]);
    await page.close();
    server.stop();
  });

  test("runs under hpts run", () => {
    outputOf(installed(BUNDLERS).run("hpts", ["run", "-n", "2", "run.ts", "20"], { cwd: dir }));
    const { width, data } = PNG.sync.read(fs.readFileSync(path.join(dir, "out/fluid.png")));
    // The first jet is red, and starts right of the middle. No dye has reached the corner.
    const redAt = (x: number, y: number) => data[4 * width * (Math.round(y * width) + x)];
    expect([redAt(0.8125, 0.52) > 150, redAt(0, 0)]).toEqual([true, 0]);
  });
});
