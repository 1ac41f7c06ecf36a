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

export function boxSize({ loops }: Box): number {
  let size = 1;
  for (const loop of loops) size *= loop.count;
  return size;
}

/** Every way to nest one box of each list, within `origin`. */
export function nestBoxes(origin: readonly number[], lists: readonly (readonly Box[])[]): Box[] {
  let boxes: Box[] = [{ starts: origin, loops: [] }];
  for (const list of lists) {
    const nested: Box[] = [];
    for (const outer of boxes) {
      for (const inner of list) nested.push({ starts: outer.starts.map((start, track) => start + inner.starts[track]), loops: [...outer.loops, ...inner.loops] });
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
    if (outer?.steps.every((step, track) => step === loop.count * loop.steps[track])) fused[fused.length - 1] = { count: outer.count * loop.count, steps: loop.steps };
    else fused.push(loop);
  }
  return fused;
}

/** Cuts a box into boxes of at most `limit` elements: slabs of its outer loops, or else tiles. Only the counts decide where. */
export function splitBox(box: Box, limit: number, tiles: boolean, parts: Box[] = []): Box[] {
  const size = boxSize(box), { starts, loops } = box;
  if (size <= limit) {
    parts.push(box);
    return parts;
  }
  const longest = Math.max(...loops.map(loop => loop.count));
  const depth = loops.findIndex(loop => (tiles ? loop.count === longest : loop.count > 1));
  const { count, steps } = loops[depth];
  const length = tiles ? Math.ceil(count / 2) : Math.max(1, Math.floor(limit / (size / count)));
  for (let first = 0; first < count; first += length) {
    const part = { starts: starts.map((start, track) => start + first * steps[track]), loops: loops.with(depth, { count: Math.min(length, count - first), steps }) };
    splitBox(part, limit, tiles, parts);
  }
  return parts;
}
