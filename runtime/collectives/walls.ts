// The ghost cells past the ends of an array that get a constant.
import { toStored } from "../memory/dtype";
import { badArgument } from "../model/arguments";
import type { DistArray } from "../model/array";
import type { Axis, Span } from "../model/axis";
import { forEachLineOf } from "../model/lines";
import { freeze, thaw } from "./move/objects";
import type { Layout } from "./plan/layout";
import type { Ends } from "./plan/links";

/** How `writeHalo` treats one dimension. */
export interface Side {
  readonly lo: number;
  readonly hi: number;
  readonly ends: Ends | "constant";
}

/** Per dimension, the lines of its constant cells on this process, as an offset, a step and a count each. */
export type Walls = readonly (readonly number[])[];

export function wallsOf({ axes, shape, group }: Layout, sides: readonly Side[]): Walls {
  const filled = axes.map((axis, d) => filledSpans(axis, sides[d]));
  return sides.map(({ lo, hi, ends }, d) => {
    const lines: number[] = [];
    const [span] = filled[d];
    if (ends !== "constant" || lo + hi === 0 || span === undefined || !group.member()) return lines;
    const outside = [within(span, -Infinity, 0), within(span, shape[d], Infinity)].filter(({ count }) => count > 0);
    forEachLineOf(filled.with(d, outside), shape, 0, (offset, step, count) => lines.push(offset, step, count));
    return lines;
  });
}

/** The local elements, with the ghost cells that this call fills. */
function filledSpans(axis: Axis, { lo, hi, ends }: Side): Span[] {
  if (lo + hi === 0) return axis.spans();
  return axis.spans().map(span => {
    const { count, index, offset, offsetStep } = span;
    const wide = { ...span, count: lo + count + hi, index: index - lo, offset: offset - lo * offsetStep };
    return ends === "edge" ? within(wide, 0, axis.range.extent) : wide;
  });
}

/** The part of a block from the index `first` to before `end`. */
function within(span: Span, first: number, end: number): Span {
  const index = Math.max(first, span.index);
  const count = Math.min(end, span.index + span.count) - index;
  return { ...span, count, index, offset: span.offset + (index - span.index) * span.offsetStep };
}

/** What to store for each dimension; an object is frozen. */
export function wallValues({ dtype, axes }: DistArray, value: unknown = dtype === "int64" ? 0n : 0): unknown[] {
  if (dtype === "object") return new Array<unknown>(axes.length).fill(freeze(value));
  const values = Array.isArray(value) ? value : axes.map(() => value);
  if (values.length !== axes.length || values.some(own => !["number", "bigint", "boolean"].includes(typeof own)))
    throw badArgument(
      "The value of writeHalo()",
      value,
      `an element, or one for each of the ${axes.length} dimensions`,
    );
  return values.map(own => toStored(dtype, own));
}

/** A later dimension's value takes the corners, as in NumPy. */
export function fillWalls({ dtype, storage: { data }, offset }: DistArray, walls: Walls, values: unknown[]): void {
  walls.forEach((lines, d) => {
    for (let line = 0; line < lines.length; line += 3)
      for (let k = 0; k < lines[line + 2]; k++)
        data[offset + lines[line] + k * lines[line + 1]] = dtype === "object" ? thaw(values[d]) : values[d];
  });
}
