import { rowMajorStrides } from "./arithmetic";
import type { DistArray } from "./array";
import type { Span } from "./axis";

/** `count` evenly spaced local elements: where they are stored, and their row-major places in the whole array. */
export type LineVisitor = (
  offset: number,
  offsetStep: number,
  count: number,
  flatIndex: number,
  flatStep: number,
) => void;

/** Visits the elements that this process holds, in row-major order, without ghost cells, in lines along the last dimension. */
export function forEachLine(array: DistArray, visit: LineVisitor): void {
  if (!array.group.member()) return;
  const spans = array.axes.map(axis => axis.spans());
  forEachLineOf(spans, array.shape, array.offset, visit);
}

/** As `forEachLine`, but whole rows that follow one another, in the array and in storage, make one line. */
export function forEachStretch(array: DistArray, visit: LineVisitor): void {
  if (!array.group.member()) return;
  const spans = array.axes.map(axis => axis.spans());
  const shape = [...array.shape];
  for (let d = spans.length - 1; d > 0; d--) {
    const joined = joinRows(spans[d - 1], spans[d], shape[d]);
    if (joined === undefined) break;
    spans.splice(d - 1, 2, joined);
    shape.splice(d - 1, 2, shape[d - 1] * shape[d]);
  }
  forEachLineOf(spans, shape, array.offset, visit);
}

function joinRows(outer: readonly Span[], [row]: readonly Span[], extent: number): Span[] | undefined {
  if (row?.count !== extent) return undefined;
  const single = extent === 1;
  if (!single && !outer.every(span => span.indexStep === 1 && span.offsetStep === extent * row.offsetStep))
    return undefined;
  return outer.map(span => ({
    count: span.count * extent,
    index: span.index * extent,
    indexStep: span.indexStep,
    offset: span.offset + row.offset,
    offsetStep: single ? span.offsetStep : row.offsetStep,
  }));
}

/** Visits every way to take one element of each dimension's spans, counting offsets from `origin`. */
export function forEachLineOf(
  spans: readonly (readonly Span[])[],
  shape: readonly number[],
  origin: number,
  visit: LineVisitor,
): void {
  if (spans.length === 0) return visit(origin, 1, 1, 0, 1);
  if (spans.some(list => list.length === 0)) return;
  const strides = rowMajorStrides(shape);
  const last = spans.length - 1;

  const descend = (d: number, offset: number, flatIndex: number): void => {
    for (const span of spans[d]) {
      if (d === last) {
        visit(offset + span.offset, span.offsetStep, span.count, flatIndex + span.index, span.indexStep);
        continue;
      }
      for (let k = 0; k < span.count; k++) {
        descend(
          d + 1,
          offset + span.offset + k * span.offsetStep,
          flatIndex + (span.index + k * span.indexStep) * strides[d],
        );
      }
    }
  };
  descend(0, origin, 0);
}
