// A PNG of an array that is a picture already.
import type * as pngjs from "pngjs";
import { show } from "../../errors/catalogue";
import { ioErrors } from "../../errors/io";
import { badArgument } from "../../model/arguments";
import { volume } from "../../model/arithmetic";
import { world } from "../../model/world";
import { checkSaved, signatureOf } from "../arrays";
import { forEachStripe } from "../stripes";
import { fileCall } from "../together";
import { MAX_PIXELS } from "./picture";

/** By the number of channels. */
const COLOUR_TYPES: Record<number, pngjs.ColorType | undefined> = { 1: 0, 3: 2, 4: 6 };
const STRIPE_LENGTH = 1 << 20;
/** The row filter that suits photographs best. */
const FILTER_PAETH = 4;

/** Collective: the file's bytes, on the first process. */
export function encodePicture(operation: string, value: unknown, options: object | undefined): Buffer | undefined {
  const what = `${operation}()`;
  const array = checkSaved(what, value);
  const { shape, dtype } = array;
  const [height, width, channels] = shape;
  const colorType = COLOUR_TYPES[channels];
  if (dtype !== "uint8" || colorType === undefined) throw ioErrors.NOT_A_PICTURE({ what, shape: show(shape), dtype });
  if (Object.values(options ?? {}).some(option => option !== undefined))
    throw badArgument(
      `The last argument of ${what}`,
      options,
      "no options with an array of rank 3, which is saved as it is",
    );
  if (width * height === 0 || width * height > MAX_PIXELS)
    throw ioErrors.PICTURE_SIZE({ shape: show(shape), limit: MAX_PIXELS });

  const first = world.active.ownRank === 0;
  const data = Buffer.alloc(first ? volume(shape) : 0);
  forEachStripe(fileCall(operation, String(array), signatureOf(array)), array, STRIPE_LENGTH, 1, (values, start) => {
    if (first) data.set(values as Uint8Array, start);
  });
  if (!first) return undefined;
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- loaded on first use, to keep start-up short
  const { PNG } = require("pngjs") as typeof pngjs;
  return PNG.sync.write({ width, height, data } as pngjs.PNG, {
    colorType,
    inputColorType: colorType,
    inputHasAlpha: channels === 4,
    filterType: FILTER_PAETH,
    deflateLevel: 6,
    deflateStrategy: 0,
  });
}
