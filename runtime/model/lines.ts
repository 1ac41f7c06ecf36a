import { rowMajorStrides } from "./arithmetic";
import type { DistArray } from "./array";

/** `count` local elements along the last dimension: where they are stored, and their row-major places in the whole array. */
export type LineVisitor = (
  offset: number,
  offsetStep: number,
  count: number,
  flatIndex: number,
  flatStep: number,
) => void;

/** Visits the elements that this process holds, in row-major order, without ghost cells. */
export function forEachLine(array: DistArray, visit: LineVisitor): void {
  if (!array.group.member()) return;
  const spans = array.axes.map(axis => axis.spans());
  if (spans.length === 0) return visit(array.offset, 1, 1, 0, 1);
  if (spans.some(list => list.length === 0)) return;
  const strides = rowMajorStrides(array.shape);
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
  descend(0, array.offset, 0);
}
