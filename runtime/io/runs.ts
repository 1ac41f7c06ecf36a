// Matches a process's elements with their places in a file that holds the whole array.
import { rowMajorStrides } from "../model/arithmetic";
import type { DistArray } from "../model/array";
import type { Span } from "../model/axis";

/** A span whose `index` counts elements from the start of the file. */
export type Run = Span;

/** A process's spans along one dimension of a file, and the dimension's extent. */
interface Level {
  readonly extent: number;
  readonly spans: readonly Span[];
}

const ONE_ELEMENT: Level = { extent: 1, spans: [{ count: 1, index: 0, indexStep: 1, offset: 0, offsetStep: 1 }] };

/** Walks the elements that this process holds, in file order, a piece at a time. */
export class RunCursor {
  /** What is left of the current run; undefined at the end. */
  next: Run | undefined;
  private readonly runs: Iterator<Run, undefined>;

  constructor(array: DistArray, columnMajor = false) {
    const levels = array.axes.map(axis => ({ extent: axis.range.extent, spans: axis.spans() }));
    const holdsAny = array.group.member() && levels.every(level => level.spans.length > 0);
    const folded = fold(columnMajor ? levels.reverse() : levels);
    this.runs = holdsAny
      ? runsOf(folded, rowMajorStrides(folded.map(level => level.extent)), 0, 0, array.offset)
      : [].values();
    this.next = this.runs.next().value;
  }

  /** Removes and returns the part of the current run that lies before the file index `end`, if any does. */
  take(end: number): Run | undefined {
    const run = this.next;
    if (run === undefined || run.index >= end) return undefined;
    if (lastIndex(run) < end) {
      this.next = this.runs.next().value;
      return run;
    }
    const count = Math.ceil((end - run.index) / run.indexStep);
    this.next = {
      ...run,
      count: run.count - count,
      index: run.index + count * run.indexStep,
      offset: run.offset + count * run.offsetStep,
    };
    return { ...run, count };
  }

  /** The next runs before the file index `end`, for as long as no more than `gap` elements lie between two. */
  takeWindow(end: number, gap: number): Run[] {
    const runs: Run[] = [];
    for (let run = this.take(end); run !== undefined; run = this.take(end)) {
      runs.push(run);
      if (this.next !== undefined && this.next.index - lastIndex(run) - 1 > gap) break;
    }
    return runs;
  }
}

export const lastIndex = (run: Run): number => run.index + (run.count - 1) * run.indexStep;

/** Whether a run has no gaps, in the file or in storage. */
export const isDense = (run: Run): boolean => run.indexStep === 1 && run.offsetStep === 1;

/** Joins the last dimensions while they are whole and evenly spaced, so that short rows still make long runs. */
function fold(levels: readonly Level[]): readonly Level[] {
  if (levels.length < 2) return levels.length === 0 ? [ONE_ELEMENT] : levels;
  const [outer, inner] = levels.slice(-2);
  const [row] = inner.spans;
  if (row?.count !== inner.extent) return levels;
  const single = row.count === 1;
  if (!single && !outer.spans.every(span => span.indexStep === 1 && span.offsetStep === row.count * row.offsetStep))
    return levels;
  const spans = outer.spans.map(span => ({
    count: span.count * row.count,
    index: span.index * row.count,
    indexStep: span.indexStep,
    offset: span.offset + row.offset,
    offsetStep: single ? span.offsetStep : row.offsetStep,
  }));
  return fold([...levels.slice(0, -2), { extent: outer.extent * inner.extent, spans }]);
}

function* runsOf(
  levels: readonly Level[],
  strides: readonly number[],
  depth: number,
  index: number,
  offset: number,
): Generator<Run, undefined> {
  const last = levels.length - 1;
  for (const span of levels[depth].spans) {
    if (depth === last) {
      yield moved(span, index, offset);
      continue;
    }
    for (let k = 0; k < span.count; k++) {
      const rowIndex = index + (span.index + k * span.indexStep) * strides[depth];
      const rowOffset = offset + span.offset + k * span.offsetStep;
      if (depth < last - 1) yield* runsOf(levels, strides, depth + 1, rowIndex, rowOffset);
      else for (const inner of levels[last].spans) yield moved(inner, rowIndex, rowOffset);
    }
  }
}

function moved({ count, index, indexStep, offset, offsetStep }: Span, indexBy: number, offsetBy: number): Run {
  return { count, index: index + indexBy, indexStep, offset: offset + offsetBy, offsetStep };
}
