import { spawn, spawnSync } from "node:child_process";
import fs from "node:fs";
import http from "node:http";
import type { AddressInfo } from "node:net";
import path from "node:path";
import readline from "node:readline";
import { chromium } from "playwright-core";
import type { Browser, Page } from "playwright-core";
import { BUNDLERS, installed } from "../support/packed";

/** A new project beside the packed package and the bundlers, with copies of these folders' files. */
export function copyOf(...folders: string[]): string {
  const dir = installed(BUNDLERS).project({});
  for (const folder of folders) fs.cpSync(path.resolve(__dirname, folder), dir, { recursive: true });
  return dir;
}

export function edit(dir: string, file: string, from: string, to: string): void {
  const text = fs.readFileSync(path.join(dir, file), "utf8");
  expect(text).toContain(from);
  // By a rename, so that no watcher sees half of it.
  fs.writeFileSync(path.join(dir, "draft"), text.replace(from, to));
  fs.renameSync(path.join(dir, "draft"), path.join(dir, file));
}

/** `file:line` of the line with this mark. */
export function placeOf(file: string, mark: string): string {
  const lines = fs.readFileSync(path.join(__dirname, file), "utf8").split("\n");
  return `${path.basename(file)}:${lines.findIndex(line => line.includes(mark)) + 1}`;
}

/** What app/main.ts computes, with plain loops. `weight` is that of app/stencil.ts. */
export function relaxed(weight = 0.25): number {
  const n = 40;
  let u = Float64Array.from({ length: n * n }, (_, k) => (Math.floor(k / n) * (k % n)) / 7),
    v = new Float64Array(n * n);
  for (let step = 0; step < 5; step++, [u, v] = [v, u])
    for (let i = 1; i < n - 1; i++)
      for (let k = i * n + 1; k < i * n + n - 1; k++) v[k] = weight * (u[k - n] + u[k + n] + u[k - 1] + u[k + 1]);
  return u.reduce((a, b) => a + b);
}

/** What app/main.ts prints. */
export const outcome = (changes: object = {}) => ({
  total: expect.closeTo(relaxed(), 6),
  tiers: "simd",
  processes: 2,
  mean: 3,
  failure: ["RangeError", 1, "TypeError", 422, { row: 3 }],
  place: placeOf("app/solver.ts", "THROWS"),
  ...changes,
});

const cleanUps: (() => unknown)[] = [];
afterAll(() => Promise.all(cleanUps.map(cleanUp => cleanUp())));

/** Starts Node, until `stop` or the end of the test file. `until` skips lines of its output up to one that it wants. */
export function startNode(args: string[], cwd: string, env: object = {}) {
  const child = spawn(process.execPath, args, {
    cwd,
    env: { ...process.env, NODE_ENV: undefined, NO_COLOR: "1", ...env },
  });
  let errors = "";
  child.stderr.on("data", chunk => (errors += chunk));
  const lines = readline.createInterface(child.stdout)[Symbol.asyncIterator]();
  const stop = () => child.kill();
  cleanUps.push(stop);
  async function until(wanted: (line: string) => unknown): Promise<string> {
    for (let line = await lines.next(); !line.done; line = await lines.next())
      if (wanted(line.value)) return line.value;
    throw new Error(`${args.join(" ")} ended:\n${errors}`);
  }
  return { until, stop };
}

export const ISOLATED = { "Cross-Origin-Opener-Policy": "same-origin", "Cross-Origin-Embedder-Policy": "require-corp" };
const TYPES = { ".html": "text/html", ".js": "text/javascript" };

/** A static host for a folder. Returns its URL. */
export async function serve(dir: string, headersFor: (file: string) => object = () => ISOLATED): Promise<string> {
  const server = http.createServer((request, response) => {
    const file = path.join(dir, new URL(request.url!, "http://localhost").pathname.replace(/\/$/, "/index.html"));
    if (!fs.existsSync(file)) return response.writeHead(404).end();
    response.writeHead(200, { "Content-Type": TYPES[path.extname(file)] ?? "application/json", ...headersFor(file) });
    response.end(fs.readFileSync(file));
  });
  await new Promise<void>(resolve => server.listen(0, "127.0.0.1", resolve));
  cleanUps.push(() => (server.closeAllConnections(), server.close()));
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}/`;
}

/** HPTS_CHROMIUM, or else the first on the PATH. */
export const CHROMIUM =
  process.env.HPTS_CHROMIUM ??
  spawnSync("sh", ["-c", "command -v chromium || command -v chromium-browser || command -v google-chrome"], {
    encoding: "utf8",
  }).stdout?.split("\n")[0];

let browser: Promise<Browser> | undefined;

/** A page with a fresh profile. `logged` has what it and its workers have printed or thrown; `printed` waits for a line. */
export async function open(url: string) {
  if (browser === undefined) {
    const args = ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--disable-gpu"];
    browser = chromium.launch({ executablePath: CHROMIUM, args });
    cleanUps.push(async () => (await browser!).close());
  }
  const page: Page = await (await browser).newPage();
  page.setDefaultTimeout(150_000);
  const logged: string[] = [];
  page.on("console", message => logged.push(message.text()));
  page.on("pageerror", error => logged.push(`Uncaught ${error.stack}`));
  await page.goto(url);
  async function printed(wanted: RegExp): Promise<string> {
    for (const end = Date.now() + 150_000; Date.now() < end; await new Promise(resolve => setTimeout(resolve, 20))) {
      const at = logged.findIndex(line => wanted.test(line));
      if (at >= 0) return logged.splice(0, at + 1)[at];
      if (logged.some(line => line.startsWith("Uncaught"))) break;
    }
    throw new Error(`Nothing printed matches ${wanted}:\n${logged.join("\n")}`);
  }
  return { page, logged, printed };
}
