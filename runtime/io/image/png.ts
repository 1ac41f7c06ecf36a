import type * as pngjs from "pngjs";
import { ioErrors } from "../../errors/io";
import { BEST_DEFLATION } from "../npz/member";
import { checkSize } from "./picture";
import type { Picture } from "./picture";

export const PNG_SIGNATURE = "\x89PNG\r\n\x1a\n";

/** A chunk is a length and a type, its data, and a checksum. */
const CHUNK_OVERHEAD = 12;
const HEADER_BYTES = 13;
/** By colour type. */
const SAMPLES: Record<number, number | undefined> = { 0: 1, 2: 3, 3: 1, 4: 2, 6: 4 };
const GREY = 0;
/** The first column and row of each pass of an interlaced picture, and their steps. */
// prettier-ignore
const PASSES = [[0, 0, 8, 8], [4, 0, 8, 8], [0, 4, 4, 8], [2, 0, 4, 4], [0, 2, 2, 4], [1, 0, 2, 2], [0, 1, 1, 2]];

export function decodePng(file: string, bytes: Buffer): Picture {
  const refuse = (problem: string, cause?: unknown): Error => ioErrors.BAD_PICTURE({ file, problem }, { cause });
  const { chunks, end } = chunksOf(file, bytes);
  const header = chunks.get("IHDR")?.[0];
  if (header?.length !== HEADER_BYTES) throw refuse("it has no header");
  const [width, height] = [header.readUInt32BE(0), header.readUInt32BE(4)];
  const [depth, colourType, , , interlaced] = header.subarray(8);
  const pixelBits = depth * (SAMPLES[colourType] ?? 1);
  const packed = Buffer.concat(chunks.get("IDAT") ?? []);
  checkSize(file, width, height, (8 * BEST_DEFLATION * packed.length) / pixelBits);

  let png: pngjs.PNGWithMetadata & { transColor?: number[] };
  try {
    // pngjs would make up the rows that are missing, and unpack an interlaced picture without limit.
    const expected = unpackedBytes(width, height, pixelBits, interlaced === 1);
    const { length } = process.getBuiltinModule("node:zlib").inflateSync(packed, { maxOutputLength: 2 * expected });
    if (length < expected) throw new Error("its data end before its last row");
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- loaded on first use, to keep start-up short
    png = (require("pngjs") as typeof pngjs).PNG.sync.read(bytes.subarray(0, end), { skipRescale: depth === 16 });
  } catch (cause) {
    throw refuse(`it is damaged (${(cause as Error).message})`, cause);
  }
  if (png.transColor !== undefined) restoreTransparent(png.data, png.transColor, depth);
  const channels = png.alpha || chunks.has("tRNS") ? 4 : colourType === GREY ? 1 : 3;
  return { width, height, channels, rgba: png.data, exif: chunks.get("eXIf")?.[0] };
}

function chunksOf(file: string, bytes: Buffer): { chunks: Map<string, Buffer[]>; end: number } {
  const chunks = new Map<string, Buffer[]>();
  let end = PNG_SIGNATURE.length;
  while (!chunks.has("IEND")) {
    const start = end;
    end += CHUNK_OVERHEAD + (start + CHUNK_OVERHEAD <= bytes.length ? bytes.readUInt32BE(start) : 0);
    if (end > bytes.length) throw ioErrors.PICTURE_TRUNCATED({ file, size: bytes.length });
    const type = bytes.toString("latin1", start + 4, start + 8);
    if (!chunks.has(type)) chunks.set(type, []);
    chunks.get(type)!.push(bytes.subarray(start + 8, end - 4));
  }
  return { chunks, end };
}

/** Each row of each pass has a byte that names its filter. */
function unpackedBytes(width: number, height: number, pixelBits: number, interlaced: boolean): number {
  return (interlaced ? PASSES : [[0, 0, 1, 1]]).reduce((total, [left, top, across, down]) => {
    const columns = Math.ceil((width - left) / across);
    return columns <= 0 ? total : total + Math.ceil((height - top) / down) * (1 + Math.ceil((columns * pixelBits) / 8));
  }, 0);
}

/** pngjs blackens the colour that a file marks as transparent. */
function restoreTransparent(rgba: Picture["rgba"], colour: readonly number[], depth: number): void {
  const scale = depth < 8 ? 255 / (2 ** depth - 1) : 1;
  for (let at = 0; at < rgba.length; at += 4)
    for (let c = 0; c < 3 && rgba[at + 3] === 0; c++) rgba[at + c] = scale * colour[c % colour.length];
}
