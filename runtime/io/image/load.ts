// The first process decodes the picture, and sends each other its part.
import { begin } from "../../collectives/plan/call";
import { firstOf } from "../../collectives/print";
import { remapWithin } from "../../collectives/remap";
import { show } from "../../errors/catalogue";
import { ioErrors } from "../../errors/io";
import type { TypedArray } from "../../memory/dtype";
import { unflatten } from "../../model/arithmetic";
import type { DistArray } from "../../model/array";
import { zeros } from "../../model/create";
import type { ArrayOptions } from "../../model/create";
import { world } from "../../model/world";
import { checkLoad, layOut } from "../arrays";
import type { Layout, NumericArray } from "../arrays";
import { storeFrom } from "../convert";
import { InputFile, checkPath } from "../files";
import { fileCall, fromOne, onAll } from "../together";
import { JPEG_SIGNATURE, decodeJpeg } from "./jpeg";
import type { Picture } from "./picture";
import { PNG_SIGNATURE, decodePng } from "./png";
import { upright } from "./upright";
import type { Samples } from "./upright";

const LONGEST_FILE = 2 ** 31 - 1;
const STRANGERS: readonly (readonly [RegExp, string])[] = [
  [/^$/, "it is empty"],
  [/^GIF8/, "it is a GIF"],
  [/^RIFF[^]{4}WEBP/, "it is a WebP picture"],
  [/^(II\*|MM.\*)/, "it is a TIFF picture"],
  [/^BM/, "it is a BMP picture"],
  [/^[^]{4}ftyp/, "it is a HEIF or AVIF picture, or a film"],
  [/^/, "it is neither a PNG nor a JPEG"],
];

export function loadImage(path: string | URL, layout: Layout, options?: ArrayOptions): DistArray {
  const file = checkPath("loadImage()", path);
  const given = checkLoad("loadImage()", layout, options);
  const dtype = options?.dtype ? given : "uint8";
  const call = fileCall("loadImage", show(file), dtype);
  let samples: Samples | undefined;
  const shape = fromOne(call, () => (samples = upright(InputFile.using(file, decode), dtype === "uint8")).shape);
  const array = layOut(call, file, shape, layout, { dtype, on: options?.on });
  const whole = onAll(call, () => {
    const staged = zeros(shape, { dtype, on: firstOf(world.active) }) as NumericArray;
    if (samples !== undefined) store(file, staged, samples);
    return staged;
  });
  begin(call);
  remapWithin(array, whole);
  whole.storage.dispose();
  return array;
}

function decode(input: InputFile): Picture {
  const { name: file, size } = input;
  const start = input.bytesAt(0, Math.min(size, 12)).toString("latin1");
  const startsWith = (signature: string): boolean => size > 0 && signature.startsWith(start.slice(0, signature.length));
  const decoder = startsWith(PNG_SIGNATURE) ? decodePng : startsWith(JPEG_SIGNATURE) ? decodeJpeg : undefined;
  if (decoder === undefined)
    throw ioErrors.BAD_PICTURE({ file, problem: STRANGERS.find(([pattern]) => pattern.test(start))![1] });
  if (size > LONGEST_FILE) throw ioErrors.BAD_PICTURE({ file, problem: "it is longer than 2 GiB" });
  return decoder(file, input.bytesAt(0, size));
}

function store(file: string, array: NumericArray, { shape, values }: Samples): void {
  const { dtype } = array;
  const everything = { count: values.length, index: 0, indexStep: 1, offset: 0, offsetStep: 1 };
  const lost = storeFrom(values, 0, array.elements() as TypedArray, dtype)(everything);
  if (lost >= 0)
    throw ioErrors.LOSSY_CONVERSION({
      file,
      value: values[lost],
      place: `index ${show(unflatten(lost, shape))}`,
      dtype,
    });
}
