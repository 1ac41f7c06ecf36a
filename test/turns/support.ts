// Builds time loops into one program, which runs each on fresh arrays and tells what it left and how its turns were taken.
import { built } from "../chain/support";
import type { Launcher } from "../support/launchers";
import { outputOf } from "../support/programs";

export interface Outcome {
  /** The arrays' bits, the variables, and any error. */
  left: string;
  /** On the process that had the fewest. */
  turns: number;
  /** On the process that had the most. */
  calls: number;
  legs: number;
  obstacles: string;
  applied: string[];
}

const HEAD = `
import { createHash } from "node:crypto";
import { BlockCyclicRange, BlockRange, CyclicRange, ExtBlockRange, IrregRange, Procs1, Procs2, allReduce, any, at, barrier, broadcast, collect,
  copy, count, cshift, dotProduct, full, maxval, on, overall, print, processCount, processId, remap, sum, writeHalo, zeros, zerosLike } from "hpts";
import type { DistArray, Range } from "hpts";
import * as compiled from "hpts/compiled";

type Grid = DistArray<[Range, Range]>;
const { observers, turnLimits } = compiled as any;
const STEPS = 40, line = new Procs1().dim(0), plane = new Procs2();
const x = new ExtBlockRange(13, plane.dim(0)), y = new ExtBlockRange(21, plane.dim(1)), dealt = new CyclicRange(STEPS, line);
Object.assign(turnLimits, { window: 1, quickMs: Infinity, cost: 1e-9 });
if (String(processId()) === process.env.LEFT_OUT) observers.loop = () => {};
let reports: any[] = [];
observers.turns = (report: unknown) => reports.push(report);

function seeded<A extends DistArray<any, any>>(array: A, seed: number): A {
  const values = new Float64Array(array.shape.reduce((size: number, extent: number) => size * extent, 1));
  const whole = zeros([...array.shape], { dtype: array.dtype }) as any;
  whole.local().data.set(values.map((_, k) => 1 + (((k + seed) * 7919) % 101) / 7));
  remap(array as any, whole);
  return array;
}
const dawdle = (ms: number) => void Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);

function attempt(name: string, run: (keep: (state: () => unknown[]) => void) => void): void {
  if (process.env.ONLY !== undefined && !process.env.ONLY.split("|").includes(name)) return;
  const states: (() => unknown[])[] = [];
  let error = "";
  reports = [];
  try {
    run(state => void states.push(state));
  } catch (thrown) {
    error = (thrown as Error).message;
  }
  const show = (value: any) =>
    value?.dtype ? createHash("sha1").update(new Uint8Array((collect(value) as any).buffer)).digest("hex").slice(0, 8) : Object.is(value, -0) ? "-0" : String(value);
  const left = [...states.flatMap(state => state().map(show)), error].join(" ");
  const [turns, calls, legs] = ["turns", "calls", "legs"].map(key =>
    allReduce(reports.reduce((total: number, report) => total + report[key], 0) as number, key === "turns" ? "min" : "max"));
  const obstacles = reports.flatMap(({ details }) => details.obstacles.map(({ problem }: any) => problem)).join("; ");
  print(JSON.stringify([name, { left, turns, calls, legs, obstacles, applied: reports.flatMap(({ details }) => details.kernel?.applied ?? []) }]));
}`;

const programOf = (name: string, code: string): string => `
attempt(${JSON.stringify(name)}, keep => {
  let u: Grid = seeded(zeros([x, y]), 1), v: Grid = seeded(zeros([x, y]), 2), total = 0;
  const m = seeded(zeros([dealt, STEPS]), 3), d = seeded(zeros([dealt]), 4), row = seeded(zeros([STEPS]), 5);
  keep(() => [u, v, m, d, row, total]);
  ${code}
});`;

/** Returns the project's folder. `shared` is put before the cases. */
export const buildLoops = (cases: Record<string, string>, shared = "", others: Record<string, string> = {}): string =>
  built([], {
    "main.ts": [HEAD, shared, ...Object.entries(cases).map(([name, code]) => programOf(name, code))].join("\n"),
    ...others,
  });

export function outcomesOf(
  cwd: string,
  launcher: Launcher,
  processes: number,
  env: Record<string, string>,
): Record<string, Outcome> {
  const output = outputOf(launcher.run(processes, ["main.js"], { cwd, env, seconds: 170 }));
  return Object.fromEntries(output.match(/^\[.*/gm)!.map(line => JSON.parse(line)));
}
