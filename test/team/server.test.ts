import { spawn } from "node:child_process";
import type { ChildProcess } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { PNG } from "pngjs";
import { ROOT, hpts, outputOf, project } from "../support/programs";

const DIPOLE = {
  points: 65,
  charges: [
    { x: 0.25, y: 0.5, q: 1 },
    { x: 0.75, y: 0.5, q: -1 },
  ],
};
let server: ChildProcess,
  url: string,
  errors = "";

beforeAll(async () => {
  const compilerOptions = { target: "es2022", module: "nodenext", strict: true, skipLibCheck: true, types: ["node"] };
  const cwd = project({
    "package.json": "{}",
    "tsconfig.json": JSON.stringify({ compilerOptions, include: ["server"] }),
  });
  for (const folder of ["server", "lib"])
    fs.cpSync(path.join(ROOT, "samples", folder), path.join(cwd, folder), { recursive: true });
  outputOf(hpts(["build"], { cwd }));
  server = spawn(process.execPath, ["server/server.js", "0"], { cwd });
  server.stderr!.on("data", chunk => (errors += chunk));
  const [greeting] = await Promise.race([
    once(server.stdout!, "data"),
    once(server, "close").then(() => Promise.reject(new Error(errors))),
  ]);
  url = /http:\/\/127\.0\.0\.1:\S+/.exec(String(greeting))![0];
});
afterAll(() => server?.kill());

const post = (body: unknown, signal?: AbortSignal) =>
  fetch(url, { method: "POST", body: typeof body === "string" ? body : JSON.stringify(body), signal });

async function expectDipole(response: Response) {
  expect([response.status, response.headers.get("content-type")]).toEqual([200, "image/png"]);
  expect(Number(response.headers.get("x-residual") ?? NaN)).toBeLessThanOrEqual(1e-9);
  const { width, height, data } = PNG.sync.read(Buffer.from(await response.arrayBuffer()));
  const warmth = (column: number) => data[4 * (32 * width + column)] - data[4 * (32 * width + column) + 2];
  expect([width, height]).toEqual([65, 65]);
  expect(warmth(16)).toBeGreaterThan(100);
  expect(Math.abs(warmth(32))).toBeLessThan(5);
  expect(warmth(48)).toBeLessThan(-100);
}

test("answers concurrent problems with pictures", async () => {
  for (const response of await Promise.all([post(DIPOLE), post(DIPOLE), post(DIPOLE)])) await expectDipole(response);
});

test.each([
  ["a body that is too large", " ".repeat(100_000), 413, /at most/],
  ["broken JSON", "{", 400, /not JSON/],
  ["null", "null", 400, /charges/],
  ["too many points", { ...DIPOLE, points: 1e6 }, 400, /points/],
  ["a charge outside the square", { charges: [{ x: 2, y: 0, q: 1 }] }, 400, /charges/],
])("refuses %s", async (_, body, status, message) => {
  const response = await post(body);
  expect([response.status, await response.text()]).toEqual([status, expect.stringMatching(message)]);
});

test("goes on after a client hangs up", async () => {
  await post({ ...DIPOLE, points: 2049 }, AbortSignal.timeout(100)).catch(() => undefined);
  await expectDipole(await post(DIPOLE));
  expect(errors).toBe("");
});
