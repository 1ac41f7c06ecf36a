import type * as pngjs from "pngjs";
import { show } from "../../errors/catalogue";
import { ioErrors } from "../../errors/io";
import type { TypedArray } from "../../memory/dtype";
import { checkOptions } from "../../model/arguments";
import { DistArray } from "../../model/array";
import { world } from "../../model/world";
import type { Call } from "../../transport/transport";
import { checkTable, firstCopy, signatureOf } from "../arrays";
import type { NumericArray } from "../arrays";
import { saveAtomically } from "../atomic-save";
import { checkPath } from "../files";
import { encodePicture } from "../image/encode";
import { MAX_PIXELS } from "../image/picture";
import { RunCursor } from "../runs";
import { forEachStripe } from "../stripes";
import { fileCall, fromEach, fromOne } from "../together";
import { paletteOf } from "./colormaps";
import { checkBounds, levelOf, scaleOf } from "./scale";
import type { PngOptions } from "./scale";

const STRIPE_LENGTH = 1 << 17;
const RGB = 2;
/** PNG's row filter that predicts a pixel from the one above; trying all five takes several times as long. */
const FILTER_UP = 2;

export function savePng(path: string | URL, value: unknown, options?: PngOptions): void {
  const file = checkPath("savePng()", path);
  const png = draw("savePng", value, options);
  const call = fileCall("savePng", show(file));
  saveAtomically(call, file, write => fromOne(call, () => write(0, png!)));
}

export function encodePng(value: unknown, options?: PngOptions): Uint8Array {
  const png = draw("encodePng", value, options);
  return new Uint8Array(fromOne(fileCall("encodePng", ""), () => png!));
}

/** Collective: the file's bytes, on the first process. */
function draw(operation: string, value: unknown, options: PngOptions = {}): Buffer | undefined {
  if (value instanceof DistArray && value.shape.length === 3) return encodePicture(operation, value, options);
  const what = `${operation}()`;
  const array = firstCopy(checkTable(what, value));
  const [height, width] = array.shape;
  checkOptions(what, options, ["min", "max", "colormap"]);
  checkBounds(what, options);
  const palette = paletteOf(options.colormap ?? "viridis");
  if (width * height === 0 || width * height > MAX_PIXELS)
    throw ioErrors.PICTURE_SIZE({ shape: show(array.shape), limit: MAX_PIXELS });

  const call = fileCall(operation, String(array), signatureOf(array), options.min, options.max, options.colormap);
  const [low, high] = scaleOf(options, () => extremesOf(call, array));
  const first = world.active.ownRank === 0;
  const data = Buffer.alloc(first ? 3 * width * height : 0);
  forEachStripe(call, array, STRIPE_LENGTH, 1, (values, start) =>
    paint(values, low, high, palette, data.subarray(3 * start)),
  );
  if (!first) return undefined;
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- loaded on first use, to keep start-up short
  const { PNG } = require("pngjs") as typeof pngjs;
  return PNG.sync.write({ width, height, data } as pngjs.PNG, {
    colorType: RGB,
    inputColorType: RGB,
    inputHasAlpha: false,
    filterType: FILTER_UP,
    deflateLevel: 6,
    deflateStrategy: 0,
  });
}

function extremesOf(call: Call, array: NumericArray): [number, number] {
  const extremes = fromEach(call, () => finiteExtremes(array));
  return [Math.min(...extremes.map(([least]) => least)), Math.max(...extremes.map(([, greatest]) => greatest))];
}

function finiteExtremes(array: NumericArray): [number, number] {
  const data = array.elements() as TypedArray;
  const cursor = new RunCursor(array);
  let least = Infinity;
  let greatest = -Infinity;
  for (let run = cursor.take(Infinity); run !== undefined; run = cursor.take(Infinity)) {
    for (let k = 0; k < run.count; k++) {
      const value = Number(data[run.offset + k * run.offsetStep]);
      if (value < least && value > -Infinity) least = value;
      if (value > greatest && value < Infinity) greatest = value;
    }
  }
  return [least, greatest];
}

function paint(values: TypedArray, low: number, high: number, palette: Uint8Array, pixels: Uint8Array): void {
  for (let k = 0; k < values.length; k++) {
    const colour = 3 * levelOf(Number(values[k]), low, high);
    pixels[3 * k] = palette[colour];
    pixels[3 * k + 1] = palette[colour + 1];
    pixels[3 * k + 2] = palette[colour + 2];
  }
}
