// The dot product of two stretches, without a plan.
import { host } from "../../host";
import type { DistArray } from "../../model/array";
import { world } from "../../model/world";
import { joinSmall, partial } from "../butterfly";
import { kernels } from "../kernels";
import type { Memory } from "../move/memory";
import { Stretch, areStretches, beginStretches, fetchBeside } from "../stretch";
import { reduceKernels } from "./kernels";
import { LONGEST_LINE } from "./scan";
import { SUM, settle } from "./sum";

/** Fewer products than this often add up to a tie, which only the tight bound of a serial sum settles. */
const FEWEST_IN_LANES = 32;
const own = new Stretch();
const other = new Stretch();

/** NaN, on every process, where the general reduction must answer. */
export function dotOfStretches(a: DistArray, b: DistArray): number {
  if (a.dtype !== "float64" || !areStretches(a, b) || a.axes[0].range.extent > LONGEST_LINE) return NaN;
  beginStretches("dotProduct", a, b);
  const { count } = own.of(a);
  let factors: Memory = b.storage;
  if (world.transport.count === 1 || a.axes[0].range.alignedWith(b.axes[0].range)) {
    other.of(b);
  } else {
    factors = fetchBeside(a, own, b);
    other.start = 0;
    other.step = 1;
  }
  const sum = joinProducts(a.storage, factors, count < FEWEST_IN_LANES ? 0 : count & ~3);
  return sum === sum ? sum : joinProducts(a.storage, factors, 0);
}

function joinProducts(values: Memory, factors: Memory, bulk: number): number {
  if (values.address < 0 || factors.address < 0) {
    partial.fill(NaN);
  } else {
    const first = values.address + 8 * own.start;
    const second = factors.address + 8 * other.start;
    const { step, count } = own;
    const routines = bulk > 0 && Math.abs(step * other.step) === 1 ? host.routinesFor(count) : undefined;
    if (routines === undefined) reduceKernels().dot(first, 8 * step, second, 8 * other.step, count, bulk);
    else if (step === 1) routines.dot(first, second, other.step, count);
    else routines.dot(first - 8 * (count - 1), second + 8 * other.step * (count - 1), -other.step, count);
    const { results } = kernels();
    partial[0] = results[0];
    partial[1] = results[1];
    partial[2] = results[2];
  }
  if (world.transport.count > 1) joinSmall(world.active, SUM, 3);
  return settle(partial, 0);
}
