import { modelErrors } from "../errors/model";
import { fromStored, toStored } from "../memory/dtype";
import { checkAligned, checkShape } from "./alignment";
import { checkLiveArray } from "./array";
import type { DistArray } from "./array";
import { checkBody, checkFinished } from "./control";
import { allocate } from "./create";
import { forEachLine } from "./lines";
import type { Range } from "./range";
import { world } from "./world";

export type Formula = (...elements: unknown[]) => unknown;

/** `loop` does what `mapElements` does. */
export function mapWith(
  loop: typeof mapElements,
  dst: DistArray,
  fn: Formula,
  sources: readonly DistArray[],
): DistArray {
  checkMap(dst, fn, sources);
  const { active } = world;
  dst.noteWrite(active);
  for (const source of sources) dst.inheritDoubt(source);
  const read = sources.map(source => (overlaps(source, dst) ? snapshot(source) : source));
  // As in a loop over the destination's ranges, `fn` runs with the holders of the element active.
  if (dst.group.member() && active.contains(dst.group)) world.active = dst.ownCopies();
  try {
    loop(dst, fn, read);
  } finally {
    world.active = active;
  }
  return dst;
}

const rangesOf = ({ axes }: DistArray): { ranges: Range[] } => ({ ranges: axes.map(axis => axis.range) });

function checkMap(dst: DistArray, fn: Formula, sources: readonly DistArray[]): void {
  checkLiveArray("The destination of map()", dst);
  checkBody("map()", fn);
  sources.forEach((source, k) => {
    const name = `source ${k}`;
    checkLiveArray(`Source ${k} of map()`, source);
    checkShape("map", name, source.shape, dst.shape);
    checkAligned("map", "the destination", rangesOf(dst), name, rangesOf(source));
    if (!source.group.contains(dst.group))
      throw modelErrors.ELEMENT_NOT_HELD({ group: source.group, active: dst.group });
  });
}

/** Whether a store may change an element of `source` that is read later. */
function overlaps(source: DistArray, dst: DistArray): boolean {
  return (
    source.storage === dst.storage &&
    (source.offset !== dst.offset ||
      source.axes.some(
        ({ range, stride }, d) => stride !== dst.axes[d].stride || !range.alignedWith(dst.axes[d].range),
      ))
  );
}

function snapshot(source: DistArray): DistArray {
  const saved = allocate(rangesOf(source).ranges, source.dtype, source.group);
  mapElements(saved, element => element, [source]);
  return saved;
}

/** The loop: this process's elements, in row-major order. */
export function mapElements(dst: DistArray, fn: Formula, sources: readonly DistArray[]): void {
  // Aligned arrays have the same lines, which differ only in their offsets and steps.
  const lines = sources.map(source => {
    const list: number[] = [];
    forEachLine(source, (offset, step) => list.push(offset, step));
    return list;
  });
  const elements = new Array<unknown>(sources.length);
  let line = 0;
  forEachLine(dst, (offset, step, count) => {
    for (let k = 0; k < count; k++) {
      for (let s = 0; s < sources.length; s++)
        elements[s] = fromStored(sources[s].dtype, sources[s].elements()[lines[s][line] + k * lines[s][line + 1]]);
      const value = toStored(dst.dtype, checkFinished("map()", fn(...elements)));
      dst.elements()[offset + k * step] = value;
    }
    line += 2;
  });
}
