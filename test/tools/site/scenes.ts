// What the browser's tests call. Node runs the same module, and must get the same.
import * as hp from "hpts";
import { savePng } from "hpts/io";
import { draw, reportProgress } from "hpts/team";

export { fail, relax } from "./solver.js";

const p = new hp.Procs2();
const square = (n: number) => [new hp.BlockRange(n, p.dim(0)), new hp.BlockRange(n, p.dim(1))] as const;

let calls = 0;
export const count = () => hp.allReduce(++calls, "sum");
export const total = (values: Float64Array) =>
  hp.sum(hp.fromArray(values, [new hp.CyclicRange(values.length, p.dim(0))]));
export const save = () => savePng("out.png", hp.zeros([2, 2]));

export function randoms() {
  const [x, y] = square(30);
  const a = hp.fillRandom(hp.zeros([x, y]), 5);
  hp.overall(x, y, (i, j) => a.set(i, j, Math.sqrt(Math.abs(a.at(i, j))) / hp.random(1, 30 * i.index + j.index)));
  return hp.sum(a);
}

/** Its getter gives other numbers than its target holds, so a loop that took it for a plain object would be wrong. */
export function throughProxy() {
  const [x, y] = square(20);
  const a = hp.zeros([x, y]);
  const settings = new Proxy({ value: 1 }, { get: () => 2 });
  hp.overall(x, y, (i, j) => a.set(i, j, settings.value));
  return hp.sum(a);
}

export function cloned() {
  const sent: Record<string, unknown> = {
    numbers: [-0, NaN, 2n ** 70n, undefined],
    map: new Map([[new Date(5), new Set([/a/g])]]),
    part: hp.zeros([4]).fill(3).local().data,
    error: new RangeError("far"),
  };
  sent.self = sent;
  const { self, numbers, map, part, error } = hp.broadcast(sent, { from: hp.processCount() - 1 }) as typeof sent;
  const [[date, [pattern]]] = map as Map<Date, Set<RegExp>>;
  const isNegativeZero = Object.is((numbers as number[])[0], -0);
  return [isNegativeZero, `${numbers}`, +date, `${pattern}`, `${part}`, `${error}`, (self as typeof sent).map === map];
}

export function steps(count: number) {
  for (let step = 0; step < count; step++) {
    if (step < 3) reportProgress(step);
    hp.barrier();
  }
}

export function spin() {
  reportProgress("spinning");
  for (;;);
}

export function throwLater() {
  if (hp.processId() === 1) setTimeout(() => Promise.reject(new Error("from a timer")));
  return new Promise(() => undefined);
}

export function disagree() {
  if (hp.processId() === 1)
    hp.barrier(); // DISAGREES
  else hp.allReduce(1, "sum");
}

export function returnEarly() {
  if (hp.processId() !== 1) hp.barrier();
}

/** Draws ramps that start at 1, 2, … `frames`. */
export function film(frames: number) {
  const [x, y] = [new hp.BlockRange(24, p.dim(0)), new hp.BlockRange(40, p.dim(1))];
  const a = hp.zeros([x, y]);
  for (let frame = 1; frame <= frames; frame++) {
    hp.overall(x, y, (i, j) => a.set(i, j, (frame + i.index + 2 * j.index) % 256));
    draw(a, { min: 0, max: 256, colormap: "gray" });
  }
  a.fill(0);
}

/** Each of these makes arrays of 2 MiB, and returns where in the heap the last one lies. */
const addressOf = (a: hp.DistArray<[hp.Range, hp.Range]>) =>
  (a as unknown as { storage: { address: number } }).storage.address;
const kept: unknown[] = [];

export function dropArrays(count: number) {
  const list = Array.from({ length: count }, () => hp.zeros([512, 512]));
  return Math.max(...list.map(addressOf));
}

export function disposeArrays(count: number) {
  let address = 0;
  for (let k = 0; k < count; k++) {
    using a = hp.zeros([512, 512]);
    address = addressOf(a);
  }
  return address;
}

function plusTwo(a: hp.DistArray<[hp.Range, hp.Range]>) {
  const plusOne = hp.map(hp.zerosLike(a), value => value + 1, a);
  return hp.map(hp.zerosLike(a), value => value + 1, plusOne);
}

/** A time loop that makes a new array in each step, and drops a temporary in a helper. */
export function march(steps: number) {
  let u = hp.zeros(square(512));
  for (let step = 0; step < steps; step++) u = plusTwo(u);
  return hp.maxval(u);
}

export function keepArrays(count: number) {
  for (let k = 0; k < count; k++) kept.push(hp.zeros([512, 512]).fill(1));
  return hp.sum(kept.at(-1) as hp.DistArray);
}
