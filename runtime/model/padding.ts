const CACHE_LINE = 64;
/** A row grows by no more than this share. */
const MOST_PADDING = 1 / 24;

/** Rows of whole cache lines all start alike, so that a stencil's loads from the rows above and below are as aligned as its store. */
export function paddedLength(length: number, elementBytes: number): number {
  const perLine = CACHE_LINE / elementBytes;
  const padded = Math.ceil(length / perLine) * perLine;
  return padded - length <= MOST_PADDING * length ? padded : length;
}
