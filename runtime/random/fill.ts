import { collectiveErrors } from "../errors/collectives";
import { host } from "../host";
import { lazyKernels } from "../memory/kernels";
import { Storage } from "../memory/storage";
import { badArgument, checkOptions } from "../model/arguments";
import { checkArray } from "../model/array";
import type { DistArray } from "../model/array";
import { forEachStretch } from "../model/lines";
import { world } from "../model/world";
import { CENTRE, fromMiddleOf, normalInCentre, normalInTails } from "./normal";
import { NORMAL, UNIFORM, fractionAt } from "./philox";
import bytes from "./philox.wat";
import { checkPlace } from "./random";

export interface RandomOptions {
  readonly distribution?: "uniform" | "normal";
  readonly stream?: number;
}

const kernels = lazyKernels<{
  blocks(to: number, count: number, first: number, step: number, seed: number, stream: number, kind: number): void;
}>(bytes);

/** Numbers per batch, which stays in the first-level cache. */
const BATCH = 1024;
let scratch: Storage | undefined;

export function fillRandom(array: DistArray, seed: number, options?: RandomOptions): DistArray {
  const { dtype } = checkArray("The first argument of fillRandom()", array);
  checkOptions("fillRandom()", options, ["distribution", "stream"]);
  const { distribution = "uniform", stream = 0 } = options ?? {};
  checkPlace("fillRandom()", seed, 0, stream);
  if (distribution !== "uniform" && distribution !== "normal")
    throw badArgument("The distribution of fillRandom()", distribution, '"uniform" or "normal"');
  if (dtype !== "float64" && dtype !== "float32" && dtype !== "object")
    throw collectiveErrors.BAD_DTYPE({
      operation: "fillRandom",
      what: "the array",
      dtype,
      expected: "a float64 or float32 array; for integers, scale random(seed, n) in a loop",
    });
  array.noteWrite(world.active);

  const kind = distribution === "normal" ? NORMAL : UNIFORM;
  const data = array.elements() as Float64Array;
  forEachStretch(array, (offset, offsetStep, count, index, indexStep) => {
    for (let done = 0; done < count; done += BATCH) {
      const batch = fractions(seed, index + done * indexStep, indexStep, Math.min(BATCH, count - done), stream, kind);
      const start = offset + done * offsetStep;
      if (kind === NORMAL && !makeNormalNatively(batch)) makeNormal(batch);
      if (offsetStep === 1 && dtype !== "object") data.set(batch, start);
      else for (let k = 0; k < batch.length; k++) data[start + k * offsetStep] = batch[k];
    }
  });
  return array;
}

/** The numbers `first, first + step, …` of a stream, until the next call. */
function fractions(
  seed: number,
  first: number,
  step: number,
  count: number,
  stream: number,
  kind: number,
): Float64Array {
  const { data, address } = (scratch ??= new Storage("float64", 2 * BATCH));
  const numbers = data as Float64Array;
  if (address < 0) {
    for (let k = 0; k < count; k++) numbers[k] = fractionAt(seed, first + k * step, stream, kind);
  } else if (step === 1) {
    const skipped = first & 1;
    kernels().blocks(address, (skipped + count + 1) >> 1, first, 2, seed, stream, kind);
    return numbers.subarray(skipped, skipped + count);
  } else {
    kernels().blocks(address, count, first, step, seed, stream, kind);
    for (let k = 0; k < count; k++) numbers[k] = numbers[2 * k + ((first ^ (k & step)) & 1)];
  }
  return numbers.subarray(0, count);
}

const tailPlaces = new Int32Array(BATCH);
const tailValues = new Float64Array(BATCH);

/** `normalOf` each, with the tails set aside for a second loop, as a branch for them could not be predicted. */
function makeNormal(numbers: Float64Array): void {
  let tails = 0;
  for (let k = 0; k < numbers.length; k++) {
    const fromMiddle = fromMiddleOf(numbers[k]);
    tailPlaces[tails] = k;
    tailValues[tails] = fromMiddle;
    tails += Number(Math.abs(fromMiddle) > CENTRE);
    numbers[k] = normalInCentre(fromMiddle);
  }
  for (let k = 0; k < tails; k++) numbers[tailPlaces[k]] = normalInTails(tailValues[k]);
}

let nativeTails: Storage | undefined;

/** The tails need the engine's own logarithm. */
function makeNormalNatively(numbers: Float64Array): boolean {
  const routines = host.routinesFor(numbers.length);
  if (routines === undefined || scratch!.address < 0) return false;
  const { address, data } = (nativeTails ??= new Storage("int32", BATCH + 1));
  if (address < 0) return false;
  const places = data as Int32Array;
  const tails = routines.centres(numbers.byteOffset, address, numbers.length);
  for (let k = 0; k < tails; k++) numbers[places[k]] = normalInTails(numbers[places[k]]);
  return true;
}
