// Kernels for the states of many sums at once. A program seldom reduces often enough for V8 to optimise such loops.
import { Scratch } from "../move/memory";
import { reduceKernels } from "./kernels";

const WIDTH = 3;
const FEWEST_CELLS = 32;
/** Longer lists go in parts, which stay in the cache. */
const PART = WIDTH * 2048;

const scratch = new Scratch();

/** Has `work` change each part of `states` in the heap, with room for as much after it. False if that is not possible. */
function inParts(states: Float64Array, work: (address: number, cells: number, start: number) => void): boolean {
  if (states.length < WIDTH * FEWEST_CELLS) return false;
  const { data, address } = scratch.reserve("float64", 2 * PART);
  for (let start = 0; address >= 0 && start < states.length; start += PART) {
    const part = states.subarray(start, start + PART);
    (data as Float64Array).set(part);
    work(address, part.length / WIDTH, start);
    part.set((data as Float64Array).subarray(0, part.length));
  }
  return address >= 0;
}

export const mergeSums = (own: Float64Array, other: Float64Array): boolean =>
  inParts(own, (address, cells, start) => {
    (scratch.reserve("float64", 2 * PART).data as Float64Array).set(other.subarray(start, start + PART), PART);
    reduceKernels().mergeSums(address, address + 8 * PART, cells);
  });

/** Starts each state with what `settle` gives, and returns whether some are open; or does nothing, and returns undefined. */
export function settleSums(states: Float64Array): boolean | undefined {
  let open = 0;
  const isDone = inParts(states, (address, cells) => (open |= reduceKernels().settleSums(address, cells)));
  return isDone ? open !== 0 : undefined;
}

/** Fills `states` from a tile's, for lines of this `length`. A tile is no longer than a part. */
export const listSums = (states: Float64Array, tileState: number, length: number): boolean =>
  inParts(states, (address, cells) => reduceKernels().listSums(address, tileState, cells, length));
