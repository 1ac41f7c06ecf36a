// Running reductions, with the bits of a serial loop whose accumulator is a number or a bigint.
import { TYPED_ARRAYS } from "../memory/dtype";
import type { DType } from "../memory/dtype";
import { badArgument, checkDimension, checkOptions } from "../model/arguments";
import { volume } from "../model/arithmetic";
import { checkArray } from "../model/array";
import type { DistArray } from "../model/array";
import { ContiguousFormat } from "../model/format";
import type { Group } from "../model/group";
import { BlockRange } from "../model/ranges";
import { world } from "../model/world";
import { checkAligned, checkConvertible, checkNumeric, checkShape } from "./checks";
import { checkOperation, combine } from "./combine";
import type { Operation } from "./combine";
import { checkCopies } from "./copies";
import { convertDense, loadDense, localLength, storeDense } from "./move/dense";
import { bytesOf, elementSize } from "./move/memory";
import { begin, callOf } from "./plan/call";
import { layoutOf } from "./plan/layout";
import { finiteFor, isInteger } from "./reduce/limits";
import { remapWithin } from "./remap";
import { Temporaries } from "./temporaries";

export interface PrefixOptions {
  readonly op?: Operation;
  readonly dim?: number;
  readonly exclusive?: boolean;
}

/** A pipeline hands its lines on in this many parts per process, so that the processes overlap. */
const PARTS_PER_PROCESS = 4;
const SMALLEST_PART = 64;

export function prefix(dst: DistArray, src: DistArray, options?: PrefixOptions): void {
  const target = layoutOf(checkArray("The destination of prefix()", dst));
  const origin = layoutOf(checkArray("The source of prefix()", src));
  checkOptions("prefix()", options, ["op", "dim", "exclusive"]);
  const { op = "sum", dim = 0, exclusive = false } = options ?? {};
  checkOperation("The op of prefix()", op);
  checkDimension("The dim of prefix()", dim, src.axes.length);
  if (typeof exclusive !== "boolean") throw badArgument("The exclusive option of prefix()", exclusive, "true or false");
  checkShape("prefix", "the destination", dst.shape, src.shape);
  checkNumeric("prefix", "the destination", target);
  checkNumeric("prefix", "the source", origin);
  checkConvertible("prefix", target, origin);
  checkAligned("prefix", "the destination", target, "the source", origin);
  begin(callOf("prefix", [target, origin], `${exclusive ? "exclusive " : ""}${op}, ${dim}`));
  checkCopies("prefix", src);
  dst.noteWrite(dst.group);

  // The work needs each process to hold one stretch of each line, in the order of the processes.
  const temporaries = new Temporaries();
  const { dimension, format, step, extent } = target.ranges[dim];
  const inOrder = dimension === undefined || format.processes === 1 || (format instanceof ContiguousFormat && step > 0);
  const output = inOrder
    ? dst
    : temporaries.like(dst, { ranges: target.ranges.with(dim, new BlockRange(extent, dimension)), group: dst.group });
  const layout = layoutOf(output);
  const input = temporaries.beside(src, layout);
  if (dst.group.member()) {
    const wide = src.dtype === "int64" ? "int64" : "float64";
    const dense = convertDense(loadDense(input), src.dtype, wide);
    const lengths = layout.ranges.map(localLength);
    const lines = new Lines(dense.data as Float64Array, lengths[dim], volume(lengths.slice(dim + 1)), op, exclusive);
    const carries = new TYPED_ARRAYS[wide](volume(lengths.toSpliced(dim, 1))) as Float64Array;
    carries.fill(startingValue(op, exclusive ? dst.dtype : src.dtype) as number);
    (isAssociative(op, src.dtype, extent) ? scanByDoubling : scanInPipeline)(lines, carries, layout.lineGroup(dim));
    storeDense(output, temporaries.keep(convertDense(dense, wide, dst.dtype)));
  }
  if (!inOrder) remapWithin(dst, output);
  temporaries.dispose();
}

function startingValue(op: Operation, dtype: DType): number | bigint {
  if (op === "min" || op === "max") return finiteFor(dtype, op === "min" ? Infinity : -Infinity);
  const value = op === "sum" ? 0 : 1;
  return dtype === "int64" ? BigInt(value) : value;
}

/** Whether nothing is rounded, so that any grouping gives the same bits. */
function isAssociative(op: Operation, dtype: DType, extent: number): boolean {
  return (
    op === "min" ||
    op === "max" ||
    dtype === "int64" ||
    (op === "sum" && isInteger(dtype) && extent * 256 ** elementSize(dtype) <= 2 ** 53)
  );
}

/** A process's stretches of `length` values, `inner` of them interleaved. For int64 the arrays are BigInt64Arrays. */
class Lines {
  constructor(
    private readonly values: Float64Array,
    private readonly length: number,
    private readonly inner: number,
    readonly op: Operation,
    private readonly exclusive: boolean,
  ) {}

  /** Folds the lines from `first` to before `end` into their carries, and leaves the running results if `write`. */
  scan(carries: Float64Array, first: number, end: number, write: boolean): void {
    const { values, length, inner, op, exclusive } = this;
    for (let outer = Math.floor(first / inner); outer * inner < end; outer++) {
      const from = Math.max(first, outer * inner);
      const to = Math.min(end, (outer + 1) * inner);
      for (let k = 0; k < length; k++) {
        for (let line = from, at = (outer * (length - 1) + k) * inner + from; line < to; line++, at++) {
          const before = carries[line];
          carries[line] = combine(op, before, values[at]);
          if (write) values[at] = exclusive ? before : carries[line];
        }
      }
    }
  }
}

/** Each process continues from the carries of the one before. */
function scanInPipeline(lines: Lines, carries: Float64Array, group: Group): void {
  const rank = group.ownRank;
  const size = group.size();
  const part =
    size === 1 ? carries.length : Math.max(SMALLEST_PART, Math.ceil(carries.length / (PARTS_PER_PROCESS * size)));
  for (let first = 0; first < carries.length; first += part) {
    const end = Math.min(first + part, carries.length);
    const bytes = bytesOf(carries, first, end - first);
    if (rank > 0) world.transport.exchange([], [{ peer: group.processAt(rank - 1), bytes }]);
    lines.scan(carries, first, end, true);
    if (rank < size - 1) world.transport.exchange([{ peer: group.processAt(rank + 1), bytes }], []);
  }
}

/** Each process totals its own stretches, and learns the total of those before it in log2(size) steps. */
function scanByDoubling(lines: Lines, carries: Float64Array, group: Group): void {
  const rank = group.ownRank;
  const size = group.size();
  const totals = carries.slice();
  const arrived = carries.slice();
  if (rank < size - 1) lines.scan(totals, 0, totals.length, false);
  for (let distance = 1; distance < size; distance *= 2) {
    const sends = rank + distance < size ? [{ peer: group.processAt(rank + distance), bytes: bytesOf(totals) }] : [];
    world.transport.exchange(
      sends,
      rank >= distance ? [{ peer: group.processAt(rank - distance), bytes: bytesOf(arrived) }] : [],
    );
    for (let line = 0; rank >= distance && line < totals.length; line++) {
      totals[line] = combine(lines.op, arrived[line], totals[line]);
      carries[line] = combine(lines.op, arrived[line], carries[line]);
    }
  }
  lines.scan(carries, 0, carries.length, true);
}
