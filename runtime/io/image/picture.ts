// What the decoders of picture files have in common.
import { show } from "../../errors/catalogue";
import { ioErrors } from "../../errors/io";

export const MAX_PIXELS = 2 ** 28;

/** A picture as it is stored. */
export interface Picture {
  readonly width: number;
  readonly height: number;
  /** How many of each pixel's samples count: grey, three colours, or those and alpha. */
  readonly channels: 1 | 3 | 4;
  /** Four samples for each pixel, row by row. */
  readonly rgba: Uint8Array | Uint8ClampedArray | Uint16Array;
  /** The Exif block, from its TIFF header on. */
  readonly exif: Buffer | undefined;
}

/** Refuses, before anything is allocated, a size beyond the limit or beyond the `most` pixels that the file's data can hold. */
export function checkSize(file: string, width: number, height: number, most: number): void {
  const pixels = width * height;
  const claim = `it claims ${width} × ${height} pixels`;
  if (pixels === 0 || pixels > MAX_PIXELS)
    throw ioErrors.BAD_PICTURE({ file, problem: `${claim}, and a picture has from 1 to ${show(MAX_PIXELS)}` });
  if (pixels > most) throw ioErrors.BAD_PICTURE({ file, problem: `${claim}, but has data for far fewer` });
}
