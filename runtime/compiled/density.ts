// Decides between a kernel's two entry points.
import type { DistArray } from "../model/array";
import type { Frame } from "./frame";
import type { Signature } from "./site";

/** Which assumption of the dense kernel fails, if any does. */
export function obstacleToDense(signature: Signature, frame: Frame): string | undefined {
  const { references } = signature;
  for (let r = 0; r < references.length; r++) {
    const { array, dimensions } = frame.references[r];
    const last = dimensions.length - 1;
    if (last >= 0 && array.storage.data.length > 0) {
      const { level } = references[r].subscripts[last];
      const { perUnit, stride, low, high } = dimensions[last];
      if ((high > 0 || low < 0) && stride !== 1) return "the last dimension of an array is strided";
      if (level !== undefined) {
        const { runs } = frame.levels[level];
        const moves = runs.length > 1 || (runs.length === 1 && runs[0].count > 1);
        if (moves && perUnit * runs[0].unitStep !== signature.levels[level].pace)
          return "a loop steps over elements of the last dimension";
      }
    }
    if (!references[r].written) continue;
    for (let other = 0; other < references.length; other++) {
      if (references[other].array !== references[r].array && mayOverlap(array, frame.references[other].array))
        return "two arrays overlap";
    }
  }
  return undefined;
}

function mayOverlap(a: DistArray, b: DistArray): boolean {
  if (a.storage !== b.storage) return false;
  const [lowA, highA] = offsetBounds(a);
  const [lowB, highB] = offsetBounds(b);
  return lowA <= highB && lowB <= highA;
}

/** The least and greatest offset that the array can reach, ghost cells included. */
function offsetBounds(array: DistArray): [number, number] {
  let low = array.offset;
  let high = array.offset;
  for (const axis of array.axes) {
    const runs = axis.range.localRuns();
    const last = runs.at(-1);
    if (last === undefined) return [Infinity, -Infinity];
    const from = axis.offsetOfSlot(runs[0].slot - axis.range.ghostLo);
    const to = axis.offsetOfSlot(last.slot + (last.count - 1) * last.slotStep + axis.range.ghostHi);
    low += Math.min(from, to);
    high += Math.max(from, to);
  }
  return [low, high];
}
