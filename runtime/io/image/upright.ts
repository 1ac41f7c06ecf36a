// Turns a picture as its Exif orientation says.
import type { Picture } from "./picture";

const ORIENTATION_TAG = 0x112;
const ENTRY_BYTES = 12;

/** From 1 to 8. As in a viewer, a garbled block counts as none. */
function orientationOf(exif: Buffer | undefined): number {
  if (exif === undefined || exif.length < 8) return 1;
  const view = new DataView(exif.buffer, exif.byteOffset, exif.length);
  const littleEndian = exif.toString("latin1", 0, 2) === "II";
  const short = (at: number): number => (at + 2 <= exif.length ? view.getUint16(at, littleEndian) : 0);
  const list = view.getUint32(4, littleEndian);
  for (let k = 0, at = list + 2; k < short(list); k++, at += ENTRY_BYTES)
    if (short(at) === ORIENTATION_TAG && short(at + 8) >= 1 && short(at + 8) <= 8) return short(at + 8);
  return 1;
}

export interface Samples {
  readonly shape: [height: number, width: number, channels: number];
  readonly values: Uint8Array<ArrayBuffer> | Uint16Array<ArrayBuffer>;
}

/** With `narrow`, a sample of 16 bits keeps its upper 8. */
export function upright({ width, height, channels, rgba, exif }: Picture, narrow: boolean): Samples {
  const orientation = orientationOf(exif);
  const sideways = orientation >= 5;
  const fromRight = [2, 3, 7, 8].includes(orientation);
  const fromBottom = [3, 4, 6, 7].includes(orientation);
  const columnStep = fromRight ? -4 : 4;
  const rowStep = (fromBottom ? -4 : 4) * width;
  const first = 4 * ((fromRight ? width - 1 : 0) + (fromBottom ? (height - 1) * width : 0));
  const [rows, columns, down, across] = sideways
    ? [width, height, columnStep, rowStep]
    : [height, width, rowStep, columnStep];
  const deep = rgba instanceof Uint16Array;
  const shift = deep && narrow ? 8 : 0;
  const values = new (deep && !narrow ? Uint16Array : Uint8Array)(rows * columns * channels);
  for (let row = 0, to = 0; row < rows; row++)
    for (let column = 0, from = first + row * down; column < columns; column++, from += across)
      for (let c = 0; c < channels; c++) values[to++] = rgba[from + c] >> shift;
  return { shape: [rows, columns, channels], values };
}
