import { modelErrors } from "../errors/model";
import type { Elements } from "../memory/dtype";
import type { DistArray } from "./array";
import type { Axis } from "./axis";

/** The layout of the `ndarray` package. */
export interface LocalView {
  readonly data: Elements;
  readonly shape: number[];
  readonly stride: number[];
  readonly offset: number;
}

export function localView(array: DistArray): LocalView {
  const data = array.storage.expose();
  if (!array.group.member())
    return {
      data: (data as unknown[]).slice(0, 0),
      shape: array.axes.map(() => 0),
      stride: array.axes.map(() => 0),
      offset: 0,
    };
  const parts = array.axes.map(stridedPart);
  const offset = parts.reduce((total, part) => total + part.offset, array.offset);
  return { data, shape: parts.map(part => part.count), stride: parts.map(part => part.stride), offset: offset + 0 };
}

/** An axis's spans as one; only a strided subrange of a block-cyclic range has spans that do not join. */
function stridedPart(axis: Axis): { count: number; offset: number; stride: number } {
  const spans = axis.spans();
  const [first, second] = spans;
  if (first === undefined) return { count: 0, offset: 0, stride: axis.stride };
  const stride = first.count === 1 && second !== undefined ? second.offset - first.offset : first.offsetStep;
  let count = 0;
  for (const span of spans) {
    if (span.offset !== first.offset + count * stride || (span.count > 1 && span.offsetStep !== stride))
      throw modelErrors.NOT_STRIDED({ range: axis.range });
    count += span.count;
  }
  return { count, offset: first.offset, stride };
}
