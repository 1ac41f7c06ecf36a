// A box is a loop nest that walks several tracks in step, such as a source and a destination.

export interface Loop {
  readonly count: number;
  /** How far each track moves per iteration. */
  readonly steps: readonly number[];
}

export interface Box {
  /** Where each track starts. */
  readonly starts: readonly number[];
  /** Outermost first. */
  readonly loops: readonly Loop[];
}

export function loopsSize(loops: readonly Loop[]): number {
  let size = 1;
  for (let depth = 0; depth < loops.length; depth++) size *= loops[depth].count;
  return size;
}

/** Every way to nest one box of each list, within `origin`. */
export function nestBoxes(origin: readonly number[], lists: readonly (readonly Box[])[]): Box[] {
  let boxes: Box[] = [{ starts: origin, loops: [] }];
  for (const list of lists) {
    const nested: Box[] = [];
    for (const outer of boxes) {
      for (const inner of list)
        nested.push({
          starts: outer.starts.map((start, track) => start + inner.starts[track]),
          loops: [...outer.loops, ...inner.loops],
        });
    }
    boxes = nested;
  }
  return boxes;
}

/** The same walk in as few loops as possible. */
export function fuseLoops(loops: readonly Loop[]): Loop[] {
  const fused: Loop[] = [];
  for (const loop of loops) {
    if (loop.count === 1) continue;
    const outer = fused.at(-1);
    if (outer?.steps.every((step, track) => step === loop.count * loop.steps[track]))
      fused[fused.length - 1] = { count: outer.count * loop.count, steps: loop.steps };
    else fused.push(loop);
  }
  return fused;
}

/**
 * Cuts a box into boxes of at most `limit` elements: slabs of its outer loops, or else tiles. Only the counts decide
 * where. The parts that are not cut short share their list of loops.
 */
export function splitBox(box: Box, limit: number, tiles: boolean): Box[] {
  let whole = box.loops;
  for (let size = loopsSize(whole); size > limit; size = loopsSize(whole)) {
    const longest = Math.max(...whole.map(loop => loop.count));
    const depth = whole.findIndex(loop => (tiles ? loop.count === longest : loop.count > 1));
    const { count, steps } = whole[depth];
    // Tiles of a multiple of four suit the transposing kernel.
    whole = whole.with(depth, {
      count:
        tiles && count > 8
          ? 4 * Math.ceil(count / 8)
          : tiles
            ? count >> 1
            : Math.max(1, Math.floor(limit / (size / count))),
      steps,
    });
  }
  if (whole === box.loops) return [box];
  let parts: Box[] = [{ starts: box.starts, loops: whole }];
  box.loops.forEach(({ count, steps }, depth) => {
    const { count: length } = whole[depth];
    const cut: Box[] = [];
    for (const { starts, loops } of parts) {
      for (let first = 0; first < count; first += length) {
        cut.push({
          starts: starts.map((start, track) => start + first * steps[track]),
          loops: first + length <= count ? loops : loops.with(depth, { count: count - first, steps }),
        });
      }
    }
    parts = cut;
  });
  return parts;
}
