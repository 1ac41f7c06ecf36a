// The collectives that move boxes from a source to a destination.
import { chain } from "../chain/chain";
import { collectiveErrors } from "../errors/collectives";
import { catchUp } from "../memory/put-off";
import { badArgument, checkDimension, checkInteger } from "../model/arguments";
import { checkArray, checkLiveArray } from "../model/array";
import type { DistArray } from "../model/array";
import { asLoops } from "../model/as-loops";
import { allocate } from "../model/create";
import { overwrite } from "../model/overwrite";
import { world } from "../model/world";
import { ChainedExchange } from "./chained-exchange";
import type { Call } from "../transport/transport";
import { checkAlignedPair, checkSameDType, checkShape } from "./checks";
import { checkCopies } from "./copies";
import { packObjects, unpackObjects } from "./move/object-transfer";
import { transferOf } from "./move/transfer";
import type { Transfer } from "./move/transfer";
import { PlanCache } from "./plan/cache";
import { begin, callOf } from "./plan/call";
import { layoutOf } from "./plan/layout";
import type { Layout, Placement } from "./plan/layout";
import { shiftWindows, windowLink } from "./plan/links";
import { routesOf } from "./plan/routes";
import type { Routes } from "./plan/routes";
import { remapLine } from "./remap-line";
import { remapStretch } from "./stretch";

export interface TransferPlan {
  readonly call: Call;
  readonly transfer: Transfer;
}

function straightRoutes(dst: Layout, src: Layout): Routes {
  return routesOf(
    dst,
    src,
    dst.axes.map((axis, d) => windowLink(axis, src.axes[d])),
  );
}

const remaps = new PlanCache<TransferPlan>((dst, src) => {
  checkShape("remap", "the destination", dst.shape, src.shape);
  checkSameDType("remap", dst, src);
  return { call: callOf("remap", [dst, src]), transfer: transferOf(dst.dtype, straightRoutes(dst, src)) };
});

const copies = new PlanCache<TransferPlan>((dst, src) => {
  checkAlignedPair("copy", dst, src);
  const call = callOf("copy", [dst, src]);
  if (!src.group.contains(dst.group))
    throw collectiveErrors.COPY_NEEDS_MESSAGES({ destination: dst.group, source: src.group });
  const routes = straightRoutes(dst, src);
  const { local } = routes;
  if (dst.dtype !== "object") return { call, transfer: transferOf(dst.dtype, routes) };
  return {
    call,
    transfer: {
      run: (to, toOffset, from, fromOffset) => unpackObjects(local, packObjects(local, from, fromOffset), to, toOffset),
    },
  };
});

const shifts = new PlanCache<TransferPlan>((dst, src, [amount, dim, cyclic]) => {
  const operation = cyclic ? "cshift" : "shift";
  checkAlignedPair(operation, dst, src);
  const call = callOf(operation, [dst, src], `${amount}, ${dim}`);
  const links = dst.axes.map((axis, d) =>
    windowLink(axis, src.axes[d], d === dim ? shiftWindows(src.shape[d], amount, cyclic === 1) : undefined),
  );
  return { call, transfer: transferOf(dst.dtype, routesOf(dst, src, links)) };
});

const transposes = new PlanCache<TransferPlan>((dst, src, axes) => {
  checkShape(
    "transpose",
    "the destination",
    dst.shape,
    axes.map(d => src.shape[d]),
  );
  checkSameDType("transpose", dst, src);
  const call = callOf("transpose", [dst, src], `[${axes.join(", ")}]`);
  const links = dst.axes.map((axis, d) => windowLink(axis, src.axes[axes[d]]));
  return { call, transfer: transferOf(dst.dtype, routesOf(dst, src, links), axes.at(-1) !== axes.length - 1) };
});

function carryOut(
  operation: string,
  plans: PlanCache<TransferPlan>,
  dst: DistArray,
  src: DistArray,
  options?: readonly number[],
): void {
  const plan = plans.get(layoutOf(dst), layoutOf(src), options);
  begin(plan.call);
  // `copy` never communicates, so it leaves the comparison to whatever reads its result.
  if (plans === copies) dst.inheritDoubt(src);
  else checkCopies(operation, src);
  dst.noteWrite(dst.group);
  // A transfer of objects reads everything first by itself.
  if (dst.storage !== src.storage || dst.dtype === "object") return runTransfer(plan, dst, src, operation !== "shift");
  const saved = remapped(src, layoutOf(src));
  plans.get(layoutOf(dst), layoutOf(saved), options).transfer.run(dst.storage, dst.offset, saved.storage, saved.offset);
  saved.storage.dispose();
}

function runTransfer({ transfer }: TransferPlan, dst: DistArray, src: DistArray, writesAll: boolean): void {
  if (dst.storage.stale === undefined || !writesAll) transfer.run(dst.storage, dst.offset, src.storage, src.offset);
  else overwrite(dst, () => transfer.run(dst.storage, dst.offset, src.storage, src.offset));
}

/** Within a collective: remaps between arrays that do not overlap. */
export function remapWithin(dst: DistArray, src: DistArray): void {
  runTransfer(remaps.get(layoutOf(dst), layoutOf(src)), dst, src, true);
}

/** Within a collective: a temporary with the elements of `src` in another layout. */
export function remapped(src: DistArray, { ranges, group }: Placement): DistArray {
  const result = allocate(ranges, src.dtype, group);
  remapWithin(result, src);
  return result;
}

export function remap(dst: DistArray, src: DistArray): void {
  checkArray("The destination of remap()", dst);
  checkArray("The source of remap()", src);
  if (!remapStretch(dst, src) && !remapLine(dst, src)) carryOut("remap", remaps, dst, src);
}

export function copy(dst: DistArray, src: DistArray): void {
  checkLiveArray("The destination of copy()", dst);
  checkLiveArray("The source of copy()", src);
  if (chain.starter !== undefined && dst.storage !== src.storage && dst.dtype !== "object") return chainCopy(dst, src);
  catchUp("copy()");
  carryOut("copy", copies, dst, src);
}

function chainCopy(dst: DistArray, src: DistArray): void {
  const { call } = copies.get(layoutOf(dst), layoutOf(src));
  world.transport.checkpoint?.();
  asLoops.copy(dst, src);
  dst.noteWrite(dst.group);
  if (chain.starter === undefined) world.transport.begin(call, world.active);
  else chain.add(new ChainedExchange(dst, [], call, () => undefined));
}

export function shift(dst: DistArray, src: DistArray, amount: number, dim = 0): void {
  checkArray("The destination of shift()", dst);
  checkArray("The source of shift()", src);
  carryOut("shift", shifts, dst, src, [
    checkInteger("The amount of shift()", amount),
    checkDimension("The dimension of shift()", dim, src.axes.length),
    0,
  ]);
}

export function cshift(dst: DistArray, src: DistArray, amount: number, dim = 0): void {
  checkArray("The destination of cshift()", dst);
  checkArray("The source of cshift()", src);
  carryOut("cshift", shifts, dst, src, [
    checkInteger("The amount of cshift()", amount),
    checkDimension("The dimension of cshift()", dim, src.axes.length),
    1,
  ]);
}

export function transpose(dst: DistArray, src: DistArray, axes?: readonly number[]): void {
  checkArray("The destination of transpose()", dst);
  const rank = checkArray("The source of transpose()", src).axes.length;
  carryOut(
    "transpose",
    transposes,
    dst,
    src,
    axes === undefined ? src.axes.map((_, d) => rank - 1 - d) : checkPermutation(axes, rank),
  );
}

/** Negative axes count from the end, as in NumPy. */
function checkPermutation(axes: readonly number[], rank: number): number[] {
  const order = Array.isArray(axes)
    ? Array.from(axes, (d: number) => (Number.isInteger(d) ? (d < 0 ? d + rank : d) : -1))
    : undefined;
  if (order?.length === rank && order.every((d, k) => d >= 0 && d < rank && order.indexOf(d) === k)) return order;
  throw badArgument(
    "The list of axes of transpose()",
    axes,
    `each of the source's ${rank} dimensions once, numbered from 0`,
  );
}
