/** The unused spans of an address space. Takes the lowest that fits, to touch as few new pages as it can. */
export class FreeList {
  private readonly spans: { start: number; end: number }[];

  constructor(start: number, end: number) {
    this.spans = [{ start, end }];
  }

  /** The address of `size` bytes, or -1. */
  take(size: number): number {
    const position = this.spans.findIndex(span => span.end - span.start >= size);
    if (position < 0) return -1;
    const span = this.spans[position];
    const address = span.start;
    span.start += size;
    if (span.start === span.end) this.spans.splice(position, 1);
    return address;
  }

  give(start: number, size: number): void {
    const { spans } = this;
    const end = start + size;
    let low = 0;
    let high = spans.length;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (spans[middle].start < start) low = middle + 1;
      else high = middle;
    }
    const before = spans[low - 1];
    const after = spans[low];
    if (before?.end === start && after?.start === end) {
      before.end = after.end;
      spans.splice(low, 1);
    } else if (before?.end === start) before.end = end;
    else if (after?.start === end) after.start = start;
    else spans.splice(low, 0, { start, end });
  }
}
