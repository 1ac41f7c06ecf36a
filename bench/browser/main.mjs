// hpts in a page: its size, Jacobi's time beside Node's, and the rate of frames.
// Usage: node bench/browser/main.mjs [chromium | firefox, or the path of either] [rounds]
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { text } from "node:stream/consumers";
import { gzipSync } from "node:zlib";
import hpts from "hpts/vite";
import { build, preview } from "vite";

const [command = "chromium", rounds = 5] = process.argv.slice(2);
const root = import.meta.dirname;
const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "hpts-browser-"));
const outDir = path.join(scratch, "site");
const median = values => values.toSorted((a, b) => a - b)[values.length >> 1];

/** Of all the scripts of the page, with `extra` at the end of its solver. */
async function gzippedKilobytes(extra = "") {
  const append = { name: "append", transform: (code, id) => (id.endsWith("solver.ts") ? code + extra : undefined) };
  const settings = { build: { outDir, emptyOutDir: true }, worker: { plugins: () => [append] } };
  await build({ root, plugins: [hpts()], logLevel: "error", ...settings });
  const scripts = fs.readdirSync(outDir, { recursive: true }).filter(file => file.endsWith(".js"));
  const sizes = scripts.map(file => gzipSync(fs.readFileSync(path.join(outDir, file)), { level: 9 }).length);
  return (sizes.reduce((a, b) => a + b) / 1000).toFixed(1);
}

console.log(`A page that uses every export:    ${await gzippedKilobytes('\nexport * from "hpts";')} kB gzipped`);
console.log(`This page, with Jacobi and draw:  ${await gzippedKilobytes()} kB gzipped`);

let arrived;
const nextRequest = () => new Promise(resolve => (arrived = resolve));
const talk = {
  name: "talk",
  configurePreviewServer: ({ middlewares }) =>
    void middlewares.use("/next", async (request, response) => arrived([JSON.parse(await text(request)), response])),
};
const server = await preview({ root, plugins: [hpts(), talk], build: { outDir }, preview: { host: "127.0.0.1" } });

const profile = fs.mkdtempSync(path.join(scratch, "profile-"));
const flags = /firefox/.test(command)
  ? ["--no-remote", "--profile", profile]
  : [
      ...[`--user-data-dir=${profile}`, "--no-first-run", "--disable-gpu", "--window-size=1200,1200"],
      ...["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
      ...(process.getuid?.() === 0 ? ["--no-sandbox"] : []),
    ];
const browser = spawn(command, ["--headless", ...flags, server.resolvedUrls.local[0]], { stdio: "ignore" });
let [, waiting] = await nextRequest();

async function inPage(name) {
  waiting.end(name);
  const [result, response] = await nextRequest();
  if (result.error) throw new Error(result.error);
  waiting = response;
  return result;
}

const cache = path.join(scratch, "cache");

/** A page keeps no kernels, so `isNew` has Node compile them too. */
function onNode(isNew = false) {
  if (isNew) fs.rmSync(path.join(cache, "kernels"), { recursive: true });
  const script = 'import("./timings.mjs").then(async m => console.log(JSON.stringify(await m.timeJacobi())))';
  return JSON.parse(
    execFileSync(process.execPath, ["-e", script], {
      cwd: root,
      env: { ...process.env, HPTS_CACHE_DIR: cache },
      encoding: "utf8",
    }),
  );
}

try {
  // This fills Node's caches, and gives the browser time to finish starting.
  onNode();
  await inPage("timeJacobi");
  const runs = [];
  for (let round = 0; round < rounds; round++)
    runs.push({ fresh: onNode(true), node: onNode(), page: await inPage("timeJacobi") });
  if (runs.some(({ node, page }) => node.sum !== page.sum)) throw new Error("The page's sum differs from Node's.");
  for (const call of ["first", "second"]) {
    const [page, node] = ["page", "node"].map(where => median(runs.map(run => run[where][call])));
    const times = `${page.toFixed(0)} ms in the page, ${node.toFixed(0)} ms on Node`;
    console.log(`Jacobi, ${call} call: ${times}: ${(page / node).toFixed(2)}×`);
  }
  const [page, fresh] = ["page", "fresh"].map(where => median(runs.map(run => run[where].first)));
  console.log(
    `Jacobi, first call, with no kernels in Node's cache: ${fresh.toFixed(0)} ms on Node: ${(page / fresh).toFixed(2)}×`,
  );
  const { frames, steps } = await inPage("timeFrames");
  console.log(`Drawing each sweep of 1024²: ${frames.toFixed(0)} frames and ${steps.toFixed(0)} sweeps a second`);
} finally {
  browser.kill();
  await Promise.all([once(browser, "exit"), server.close()]);
  // Only this form lists the folder again when it retries, and the browser's helpers may still be writing there.
  await fs.promises.rm(scratch, { recursive: true, force: true, maxRetries: 10 });
}
