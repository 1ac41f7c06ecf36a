import type * as turbo from "@cwasm/jpeg-turbo";
import { ioErrors } from "../../errors/io";
import { checkSize } from "./picture";
import type { Picture } from "./picture";

export const JPEG_SIGNATURE = "\xff\xd8\xff";

const APPLICATION_1 = 0xe1;
const END_OF_IMAGE = 0xd9;
const EXIF = "Exif\0\0";
/** The markers that start a frame: baseline, extended and progressive ones, and then the rare kinds. */
const USUAL_FRAMES = [0xc0, 0xc1, 0xc2];
const FRAMES = [...USUAL_FRAMES, 0xc3, 0xc5, 0xc6, 0xc7, 0xc9, 0xca, 0xcb, 0xcd, 0xce, 0xcf];
/** A block of 8 × 8 pixels takes at least a bit. */
const MOST_PIXELS_PER_BYTE = 512;

export function decodeJpeg(file: string, bytes: Buffer): Picture {
  const refuse = (problem: string, cause?: unknown): Error => ioErrors.BAD_PICTURE({ file, problem }, { cause });
  const { segments, end } = segmentsOf(file, bytes);
  const frame = segments.find(({ marker }) => FRAMES.includes(marker));
  if (frame === undefined || frame.data.length < 6) throw refuse("it has no header");
  const [height, width] = [frame.data.readUInt16BE(1), frame.data.readUInt16BE(3)];
  const [precision, , , , , components] = frame.data;
  if (!USUAL_FRAMES.includes(frame.marker) || precision !== 8)
    throw refuse("it is a lossless, hierarchical, arithmetic-coded or 12-bit JPEG");
  if (components !== 1 && components !== 3) throw refuse(`it has ${components} colour components, as CMYK has 4`);
  checkSize(file, width, height, MOST_PIXELS_PER_BYTE * end);
  const exif = segments.find(({ marker, data }) => marker === APPLICATION_1 && data.toString("latin1", 0, 6) === EXIF);
  try {
    const { data } = freshDecoder().decode(bytes.subarray(0, end));
    return { width, height, channels: components, rgba: data, exif: exif?.data.subarray(EXIF.length) };
  } catch (cause) {
    throw refuse("its compressed data are damaged", cause);
  }
}

/** An instance keeps the memory of its largest picture, and is unfit for use after an error, so none is kept. */
function freshDecoder(): typeof turbo {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- loaded on first use, to keep start-up short
  const library = require("@cwasm/jpeg-turbo") as typeof turbo;
  const name = require.resolve("@cwasm/jpeg-turbo");
  const { children } = module;
  const place = children.findIndex(child => child.id === name);
  if (place >= 0) children.splice(place, 1);
  delete require.cache[name];
  return library;
}

/** Within compressed data, 0xff is followed by 0 or a restart marker; it may also pad a marker. */
const hasNoLength = (marker: number): boolean => marker <= 1 || marker === 0xff || (marker >= 0xd0 && marker <= 0xd8);

function segmentsOf(file: string, bytes: Buffer): { segments: { marker: number; data: Buffer }[]; end: number } {
  const segments = [];
  for (let at = 0; at >= 0 && at + 1 < bytes.length; at = bytes.indexOf(0xff, at)) {
    const marker = bytes[++at];
    if (marker === END_OF_IMAGE) return { segments, end: at + 1 };
    if (hasNoLength(marker) || at + 2 >= bytes.length) continue;
    const next = at + 1 + bytes.readUInt16BE(at + 1);
    segments.push({ marker, data: bytes.subarray(at + 3, next) });
    at = next;
  }
  throw ioErrors.PICTURE_TRUNCATED({ file, size: bytes.length });
}
