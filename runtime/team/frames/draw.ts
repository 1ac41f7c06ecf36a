// Each process turns its own elements into levels of the colour map, and the first puts them together.
import { joinSmall, partial } from "../../collectives/butterfly";
import type { Merger } from "../../collectives/butterfly";
import { checkCopies } from "../../collectives/copies";
import { bytesOf, elementsOf } from "../../collectives/move/memory";
import { begin, callOf } from "../../collectives/plan/call";
import { layoutOf } from "../../collectives/plan/layout";
import { teamErrors } from "../../errors/team";
import { COLORMAP_NAMES } from "../../io/png/colormaps";
import { checkBounds, scaleOf } from "../../io/png/scale";
import type { PngOptions } from "../../io/png/scale";
import { Storage } from "../../memory/storage";
import { badArgument, checkOptions } from "../../model/arguments";
import { volume } from "../../model/arithmetic";
import { checkArray } from "../../model/array";
import type { DistArray } from "../../model/array";
import { forEachStretch } from "../../model/lines";
import { world } from "../../model/world";
import { currentMember } from "../current";
import { finiteExtremes, packLines } from "./levels";
import type { Line } from "./levels";
import { HEAD, HEAD_BYTES } from "./reel";

/** Browsers' canvases go no further. */
const MAX_PIXELS = 2 ** 28;

/** One process's samples; and for each of its lines the place in the frame, the step and the count. */
interface Parcel {
  readonly places: Int32Array;
  readonly samples: Uint8Array | Uint16Array;
}

export function draw(value: unknown, options: PngOptions = {}): void {
  const member = currentMember();
  if (member === undefined) return;
  const array = checkDrawable(value, options);
  const { min, max, colormap = "viridis" } = options;
  const layout = layoutOf(array);
  begin(callOf("draw", [layout], `from ${min ?? "least"} to ${max ?? "greatest"}, ${colormap}`));
  if (member.camera === undefined) return;
  if (layout.hasCopies) checkCopies("draw", array);

  const lines: Line[] = [];
  const places: number[] = [];
  let length = 0;
  if (layout.holdsFirstCopy)
    forEachStretch(array, (offset, step, count, index, indexStep) => {
      lines.push({ offset, step, count });
      places.push(index, indexStep, count);
      length += count;
    });
  const [height, width, channels = 0] = array.shape;
  const dtype = channels === 0 ? "uint16" : "uint8";
  const scale = channels === 0 ? scaleOf(options, () => extremesOf(array, lines)) : undefined;
  const packed = new Storage(dtype, length + 1, false);
  try {
    packLines(array, lines, packed, scale);
    const own = { places: Int32Array.from(places), samples: (packed.data as Uint16Array).subarray(0, length) };
    const parcels = gatherParcels(own, dtype);
    if (parcels === undefined) return;
    member.camera.shoot(HEAD_BYTES + volume(array.shape) * own.samples.BYTES_PER_ELEMENT, frame => {
      const head = new Int32Array(frame.buffer, frame.byteOffset, HEAD_BYTES / 4);
      head[HEAD.width] = width;
      head[HEAD.height] = height;
      head[HEAD.channels] = channels;
      head[HEAD.colormap] = COLORMAP_NAMES.indexOf(colormap);
      for (const parcel of parcels) unpack(parcel, elementsOf(dtype, frame.subarray(HEAD_BYTES)) as Uint16Array);
    });
  } finally {
    packed.dispose();
  }
}

function checkDrawable(value: unknown, options: PngOptions): DistArray {
  const array = checkArray("The array of draw()", value);
  checkOptions("draw()", options, ["min", "max", "colormap"]);
  checkBounds("draw()", options);
  if (!COLORMAP_NAMES.includes(options.colormap ?? "viridis"))
    throw badArgument("The colormap", options.colormap, `one of ${COLORMAP_NAMES.join(", ")}`);
  const { shape, dtype } = array;
  const isPlain = Object.values(options).every(option => option === undefined);
  const isPicture = shape.length === 3 && dtype === "uint8" && [1, 3, 4].includes(shape[2]) && isPlain;
  const pixels = shape[0] * shape[1];
  if ((isPicture || (shape.length === 2 && dtype !== "object")) && pixels > 0 && pixels <= MAX_PIXELS) return array;
  throw teamErrors.NOT_DRAWABLE({ array, limit: MAX_PIXELS });
}

const EXTREMES: Merger = {
  merge(state, other) {
    state[0] = Math.min(state[0], other[0]);
    state[1] = Math.max(state[1], other[1]);
  },
};

function extremesOf(array: DistArray, lines: readonly Line[]): [number, number] {
  partial.set(finiteExtremes(array, lines));
  joinSmall(world.active, EXTREMES, 2);
  return [partial[0], partial[1]];
}

/** All the parcels on the first process, and undefined on the others. */
function gatherParcels(own: Parcel, dtype: "uint8" | "uint16"): Parcel[] | undefined {
  const { transport, active } = world;
  if (active.ownRank !== 0) {
    for (const part of [own.places, own.samples])
      transport.exchange([{ peer: active.processAt(0), bytes: bytesOf(part) }], []);
    return undefined;
  }
  const receive = (): Uint8Array[] => {
    const receives = Array.from({ length: active.size() - 1 }, (_, k) => ({
      peer: active.processAt(k + 1),
      bytes: undefined as Uint8Array | undefined,
    }));
    transport.exchange([], receives);
    return receives.map(({ bytes }) => bytes!);
  };
  const places = receive();
  const others = receive().map((samples, k) => ({
    places: elementsOf("int32", places[k]) as Int32Array,
    samples: elementsOf(dtype, samples) as Uint16Array,
  }));
  return [own, ...others];
}

function unpack({ places, samples }: Parcel, frame: Uint8Array | Uint16Array): void {
  for (let line = 0, at = 0; line < places.length; at += places[line + 2], line += 3) {
    const [index, step, count] = [places[line], places[line + 1], places[line + 2]];
    if (step === 1 && count > 16) frame.set(samples.subarray(at, at + count), index);
    else for (let k = 0; k < count; k++) frame[index + k * step] = samples[at + k];
  }
}
