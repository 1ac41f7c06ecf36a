import { setTimeout } from "node:timers/promises";
import { BlockRange, Procs1, allReduce, barrier, fromArray, processId, sum, zeros } from "hpts";
import { draw, reportProgress } from "hpts/team";

const p = new Procs1();
let calls = 0;

export const notAFunction = 1;
export const count = () => allReduce(++calls, "sum");
export const echo = value => value;
export const total = values => sum(fromArray(values, [new BlockRange(values.length, p.dim(0))]));
export const ownPart = () =>
  zeros([new BlockRange(9, p.dim(0))])
    .fill(processId() + 1)
    .local().data;
export const distributed = () => ({ result: zeros([2]) });
export const misuse = () => zeros([-1]);
export const closure = () => () => 1;

export async function later(value, milliseconds) {
  await setTimeout(milliseconds * processId());
  return allReduce(value, "max");
}

/** Every process marks its own element; all see all the marks only if there is one copy. */
export function marks({ nested: [values] }) {
  values[processId()] = 1;
  barrier();
  return values.reduce((a, b) => a + b);
}

export function failOn(process) {
  const cause = Object.assign(new TypeError("a bad cell", { cause: { row: [3] } }), { errno: 7 });
  if (processId() === process)
    throw Object.assign(new RangeError("no convergence", { cause }), { code: "E_DIVERGED", status: 422 });
  barrier();
}

export function returnEarly() {
  if (processId() !== 1) barrier();
}

export const disagree = () => (processId() === 1 ? barrier() : allReduce(1, "sum"));

export function steps(count) {
  for (let step = 0; step < count; step++) {
    if (step < 3) reportProgress({ step });
    barrier();
  }
  return "finished";
}

/** Frame k has the grey k. Then it sets the flag, or fails for want of one. */
export function film(frames, flag) {
  const a = zeros([new BlockRange(6, p.dim(0)), 5]);
  for (let frame = 1; frame <= frames; frame++) draw(a.fill(frame), { min: 0, max: 256, colormap: "gray" });
  barrier();
  Atomics.store(flag, 0, 1);
  Atomics.notify(flag, 0);
}

export function spin() {
  if (processId() === 0) reportProgress("spinning");
  for (;;);
}

export function exitOn(id, status) {
  if (processId() === id) process.exit(status);
  barrier();
}

export function throwLater() {
  if (processId() === 1) void setTimeout(50).then(() => Promise.reject(new Error("from a timer")));
}
