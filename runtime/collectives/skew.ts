// A shift with an amount of its own for each line.
import { show } from "../errors/catalogue";
import { collectiveErrors } from "../errors/collectives";
import { checkDimension } from "../model/arguments";
import { unflatten } from "../model/arithmetic";
import { checkArray } from "../model/array";
import type { DistArray } from "../model/array";
import { checkAlignedPair, checkIntegers, checkShape } from "./checks";
import { checkCopies } from "./copies";
import { placesOf } from "./move/dense";
import { transferOf } from "./move/transfer";
import type { Box } from "./plan/box";
import { begin, callOf } from "./plan/call";
import { Layout, layoutOf } from "./plan/layout";
import { shiftWindows, windowLink } from "./plan/links";
import { FROM, TO, routesOf } from "./plan/routes";
import type { Routes } from "./plan/routes";
import { throwTogether } from "./share";
import { Temporaries } from "./temporaries";

/** Each line has boxes of its own, so this many are planned at a time. */
const BATCH = 4096;

export function skew(dst: DistArray, src: DistArray, amounts: DistArray, dim: number): void {
  skewLines("skew", dst, src, amounts, dim);
}

export function cskew(dst: DistArray, src: DistArray, amounts: DistArray, dim: number): void {
  skewLines("cskew", dst, src, amounts, dim);
}

function skewLines(operation: "skew" | "cskew", dst: DistArray, src: DistArray, amounts: DistArray, dim: number): void {
  const target = layoutOf(checkArray(`The destination of ${operation}()`, dst));
  const origin = layoutOf(checkArray(`The source of ${operation}()`, src));
  const given = layoutOf(checkArray(`The amounts of ${operation}()`, amounts));
  checkAlignedPair(operation, target, origin);
  checkDimension(`The dimension of ${operation}()`, dim, src.axes.length);
  checkShape(operation, "the array of amounts", amounts.shape, src.shape.toSpliced(dim, 1));
  checkIntegers(operation, "the array of amounts", given);
  begin(callOf(operation, [target, origin, given], `${dim}`));
  checkCopies(operation, src, amounts);
  dst.noteWrite(dst.group);

  const temporaries = new Temporaries();
  const heads = (array: DistArray): DistArray => array.view(dst.group, array.axes.toSpliced(dim, 1), array.offset);
  const shifts = temporaries.numbers(amounts, layoutOf(heads(dst)));
  checkAmounts(operation, shifts, heads(dst));
  const source = src.storage === dst.storage ? temporaries.remapped(src, target) : temporaries.beside(src, target);
  const toHeads = placesOf(heads(dst), "offsets");
  const fromHeads = placesOf(heads(source), "offsets");

  // Objects are stored only once all are cloned, which every process must confirm exactly once.
  const batch = dst.dtype === "object" ? Infinity : BATCH;
  for (let first = 0; first === 0 || first < shifts.length; first += batch) {
    const routes: Routes = { local: [], sends: new Map(), receives: new Map() };
    const byAmount = new Map<number, Routes>();
    for (let line = first; line < Math.min(first + batch, shifts.length); line++) {
      if (!byAmount.has(shifts[line]))
        byAmount.set(shifts[line], lineRoutes(target, layoutOf(source), dim, shifts[line], operation === "cskew"));
      addRoutes(routes, byAmount.get(shifts[line])!, fromHeads[line], toHeads[line]);
    }
    transferOf(dst.dtype, routes).run(dst.storage, 0, source.storage, 0);
  }
  temporaries.dispose();
}

function checkAmounts(operation: string, shifts: Float64Array, heads: DistArray): void {
  const wrong = shifts.findIndex(amount => !Number.isSafeInteger(amount));
  if (wrong < 0) return throwTogether(undefined);
  const flat = placesOf(heads, "indices")[wrong];
  throwTogether(
    collectiveErrors.BAD_AMOUNT({ operation, position: show(unflatten(flat, heads.shape)), value: shifts[wrong] }),
    flat,
  );
}

/** The shift of one line, among the processes that share it. */
function lineRoutes(dst: Layout, src: Layout, dim: number, amount: number, cyclic: boolean): Routes {
  const group = dst.lineGroup(dim);
  const to = dst.axes[dim];
  const from = src.axes[dim];
  return routesOf(new Layout(dst.dtype, group, [to]), new Layout(src.dtype, group, [from]), [
    windowLink(to, from, shiftWindows(dst.shape[dim], amount, cyclic)),
  ]);
}

function addRoutes(all: Routes, line: Routes, fromOffset: number, toOffset: number): void {
  const add = (list: Box[], boxes: readonly Box[]): Box[] => {
    for (const { starts, loops } of boxes)
      list.push({ starts: [starts[FROM] + fromOffset, starts[TO] + toOffset], loops });
    return list;
  };
  add(all.local, line.local);
  for (const [peer, boxes] of line.sends) all.sends.set(peer, add(all.sends.get(peer) ?? [], boxes));
  for (const [peer, boxes] of line.receives) all.receives.set(peer, add(all.receives.get(peer) ?? [], boxes));
}
