import fs from "node:fs";
import path from "node:path";
import { PNG } from "pngjs";
import { CLI, ROOT, findPython, hpts, outputOf, project, run, testWith } from "../support/programs";
import * as oracles from "./oracles";

const dir = project({ "package.json": "{}" });
const PROCESS_COUNTS = [1, 3, 4];

beforeAll(() => {
  const tspc = path.join(ROOT, "node_modules/ts-patch/bin/tspc.js");
  expect(outputOf(run(process.execPath, [tspc, "-p", path.join(ROOT, "samples"), "--outDir", dir]))).toBe("");
});

const sample = (name, processes, ...args) =>
  hpts(["run", "-n", String(processes), `${name}.js`, ...args.map(String)], { cwd: dir });
const numbersIn = text => text.match(/-?\d+\.?\d*(e[-+]?\d+)?/g).map(Number);
const near = (values, digits) => values.map(value => expect.closeTo(value, digits));
const picture = file => PNG.sync.read(fs.readFileSync(path.join(dir, file)));

/** The numbers that a sample prints: the same on every process count, with no progress in the pipe. */
function printed(name, ...args) {
  const [first, ...others] = PROCESS_COUNTS.map(processes => sample(name, processes, ...args));
  const text = outputOf(first);
  for (const result of [first, ...others]) expect(result).toEqual({ status: 0, stdout: text, stderr: "" });
  return numbersIn(text);
}

test.each(["matmul-direct", "matmul-general", "matmul-pipelined"])("%s multiplies", name => {
  expect(printed(name, 11)).toEqual(oracles.product(11).flat());
});

test("jacobi finds a quarter at the centre, as four rotations of the plate add up to 1", () => {
  expect(printed("jacobi", 11)[1]).toBeCloseTo(0.25, 5);
  expect(picture("out/jacobi.png")).toMatchObject({ width: 11, height: 11 });
});

test("red-black finds the harmonic function", () => {
  expect(printed("red-black", 17)[1]).toBeCloseTo(oracles.harmonicCentre(17), 9);
});

test("cholesky factors the Lehmer matrix", () => {
  expect(printed("cholesky", 7)).toEqual(near(oracles.lehmerFactor(7).flat(), 7));
});

test("control-process gives standard scores, and refuses words", () => {
  const scores = (input, processes) =>
    run(
      "sh",
      [
        "-c",
        'echo "$1" | "$2" "$3" run -n "$4" control-process.js',
        "sh",
        input,
        process.execPath,
        CLI,
        String(processes),
      ],
      { cwd: dir },
    );
  for (const processes of PROCESS_COUNTS)
    expect(outputOf(scores("2 4 4 4\n5 5 7 9", processes))).toBe("-1.5\n-0.5\n-0.5\n-0.5\n0\n0\n1\n2\n");
  expect(scores("1 two 3", 2)).toMatchObject({
    status: 1,
    stdout: "",
    stderr: expect.stringContaining("Give only numbers"),
  });
});

test("life wraps round the torus, and its picture shows the board", () => {
  const board = oracles.lifeBoard(13, 40);
  expect(printed("life", 13, 40, "board.png")).toEqual([board.filter(Boolean).length]);
  const { data } = picture("board.png");
  expect(board.map((_, cell) => data[4 * cell] > 127)).toEqual(board);
});

test("mandelbrot counts the points inside", () => {
  expect(printed("mandelbrot", 50)).toEqual([oracles.mandelbrotInside(50)]);
});

test("n-body moves the bodies as a sum over all pairs does", () => {
  expect(printed("n-body", 22, 10)).toEqual(near(oracles.outermostBody(22, 10), 8));
});

test("fft agrees with the definition", () => {
  expect(printed("fft", 64)).toEqual(near(oracles.holeCoefficient(64), 10));
});

test("conjugate-gradients agrees with the sine series", () => {
  expect(printed("conjugate-gradients", 33)[1]).toBeCloseTo(oracles.poissonCentre(33), 10);
});

test("every loop of the samples compiles to WebAssembly, and the benchmark's Jacobi to SIMD", () => {
  const files = fs
    .readdirSync(path.join(ROOT, "samples"))
    .filter(file => file.endsWith(".ts"))
    .map(file => `samples/${file}`);
  const nests = JSON.parse(outputOf(hpts(["explain", "--json", ...files, "bench/hpts/jacobi.ts"], { cwd: ROOT })));
  const tiersOf = file => nests.filter(nest => nest.file.endsWith(file)).map(nest => nest.tier);
  expect(nests.filter(({ tier }) => tier !== "simd" && tier !== "wasm")).toEqual([]);
  expect(tiersOf("v-cycle.ts")).toHaveLength(6);
  expect(tiersOf("hpts/jacobi.ts")).toEqual(["simd"]);
});

test("a bad size is refused in one line", () => {
  const { status, stderr } = sample("jacobi", 2, "many");
  expect([status, stderr]).toEqual([1, 'Argument 1 is "many". Give a whole number from 3.\n']);
});

describe.each(["one-rate", "two-rates"])("channel with %s", model => {
  test("keeps its mass, and flows as a serial lattice does", () => {
    expect(printed("channel/main", 13, 60, model)).toEqual(near(oracles.channelFlow(13, 60, model === "two-rates"), 9));
    expect(picture("out/channel.png")).toMatchObject({ width: 52, height: 13 });
  });

  test("runs every loop compiled", () => {
    const result = hpts(["run", "-n", "2", "--profile", "channel/main.js", "13", "5", model], { cwd: dir });
    outputOf(result);
    // A loop has a row for each tier that it ran on.
    const rows = [...result.stderr.matchAll(/^(\S+) +loop +(\S+) +\d/gm)];
    expect(new Set(rows.map(([, place]) => place)).size).toBe(2);
    for (const [, , tier] of rows) expect(tier).toMatch(/^(wasm|simd|native)$/);
  });
});

describe("multigrid", () => {
  const python = findPython(),
    withNumpy = testWith("NumPy", python !== undefined);
  const numpy = code => outputOf(run(python, ["-c", `import numpy as np\n${code}`], { cwd: dir }));

  withNumpy("solves a file from NumPy, which confirms the residual", () => {
    numpy("np.save('f.npy', np.random.default_rng(1).normal(size=(129, 129)))");
    const reported = printed("multigrid", "f.npy", "u.npy", "--tolerance", "1e-9").at(-1);
    const [residual, boundary] = numbersIn(
      numpy(`
f, u = np.load('f.npy')[1:-1, 1:-1], np.load('u.npy')
laplacian = (u[:-2, 1:-1] + u[2:, 1:-1] + u[1:-1, :-2] + u[1:-1, 2:] - 4 * u[1:-1, 1:-1]) * 128 ** 2
print(abs(f + laplacian).max() / abs(f).max(), abs(u[[0, -1]]).max() + abs(u[:, [0, -1]]).max())`),
    );
    expect(residual).toBeLessThan(1e-9);
    expect(reported / residual).toBeCloseTo(1, 1);
    expect(boundary).toBe(0);
  });

  withNumpy("names the file and the cause when it cannot", () => {
    numpy(`
np.save('oblong.npy', np.ones((9, 17))); np.save('nan.npy', np.full((9, 9), np.nan)); np.save('good.npy', np.random.default_rng(1).random((9, 9)))
open('cut.npy', 'wb').write(open('good.npy', 'rb').read()[:-8])`);
    const causes = { "absent.npy": "no such file", "cut.npy": "truncated", "oblong.npy": "(9, 17)", "nan.npy": "NaN" };
    for (const [file, cause] of Object.entries(causes)) {
      const { status, stderr } = sample("multigrid", 2, file);
      expect([status, stderr.trim().split("\n").length]).toEqual([1, 1]);
      expect(stderr).toContain(file);
      expect(stderr).toContain(cause);
    }
    expect(sample("multigrid", 2, "good.npy", "--tolerance", "1e-30")).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("stopped falling"),
    });
  });
});

test("photo-filter sharpens an edge, and keeps alpha", () => {
  const edge = new PNG({ width: 4, height: 3 });
  for (let k = 0; k < 12; k++) edge.data.set([k % 4 < 2 ? 100 : 200, 0, 255, 20 * k], 4 * k);
  fs.writeFileSync(path.join(dir, "edge.png"), PNG.sync.write(edge));
  expect(printed("photo-filter", "edge.png")).toEqual([4, 3]);
  expect([...picture("out/sharpened.png").data]).toEqual(
    Array.from({ length: 12 }, (_, k) => [[100, 75, 225, 200][k % 4], 0, 255, 20 * k]).flat(),
  );
});

test("particles hand energy to the field, and keep the total", () => {
  const [, kinetic, electric, ...later] = printed("particles", 20000, 150),
    [lastKinetic, lastElectric] = later.slice(-2);
  expect(kinetic).toBe(5);
  expect(lastElectric).toBeGreaterThan(20 * electric);
  expect((lastKinetic + lastElectric) / (kinetic + electric)).toBeCloseTo(1, 1);
});

test("sparse-cg finds the voltage that Fourier's method gives", () => {
  const [, voltage, current] = printed("sparse-cg", 100),
    modes = Array.from({ length: 100 }, (_, k) => (2 * Math.PI * k) / 100);
  expect(voltage).toBeCloseTo(
    modes.reduce((total, t) => total + 0.01 / (4.01 - 2 * Math.cos(t) - 2 * Math.cos(10 * t)), 0),
    9,
  );
  expect(current).toBeCloseTo(1, 9);
});

test("monte-carlo comes near the price by Black and Scholes, and counts every path", () => {
  const [price, error, ...counts] = printed("monte-carlo", 40000);
  expect(Math.abs(price - 7.128)).toBeLessThan(3 * error);
  expect(error).toBeLessThan(0.1);
  expect(counts.reduce((a, b) => a + b)).toBe(40000);
});

test("checkpoint resumes on another process count with the same bits", () => {
  const [, unbroken] = outputOf(sample("checkpoint", 1, 12, "unbroken.npz")).split("\n");
  outputOf(sample("checkpoint", 4, 5, "resumed.npz"));
  expect(outputOf(sample("checkpoint", 3, 12, "resumed.npz"))).toBe(`Starting at step 5\n${unbroken}\n`);
  expect(fs.readFileSync(path.join(dir, "resumed.npz")).equals(fs.readFileSync(path.join(dir, "unbroken.npz")))).toBe(
    true,
  );
});
