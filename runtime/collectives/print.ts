import { host } from "../host";
import { volume } from "../model/arithmetic";
import { DistArray } from "../model/array";
import { FREE } from "../model/group";
import type { Group } from "../model/group";
import { world } from "../model/world";
import { flatArray, flatTransfer } from "./collect";
import { checkCopies } from "./copies";
import { outsideHeap } from "./move/memory";
import { numpyText } from "./numpy-text";
import { begin, callOf } from "./plan/call";
import { layoutOf } from "./plan/layout";

/** NumPy's defaults: an array of more than THRESHOLD elements shows EDGE of them at each end of each dimension. */
const THRESHOLD = 1000;
const EDGE = 3;

export function print(...values: unknown[]): void {
  const arrays = values.filter(value => value instanceof DistArray);
  if (arrays.length > 0)
    begin(
      callOf(
        "print",
        arrays.map(array => layoutOf(array.checkLive())),
      ),
    );
  for (const array of arrays) checkCopies("print", array);
  const shown = values.map(value => (value instanceof DistArray ? textOf(value) : value));
  // A first string is a format when more follow.
  if (values[0] instanceof DistArray && values.length > 1) shown.unshift("%s");
  if (world.active.ownRank === 0) host.printLine(shown);
}

/** Empty but on the first process, which fetches only the elements that are shown. */
function textOf(array: DistArray): string {
  const { dtype, shape } = array;
  const printer = firstOf(world.active);
  if (volume(shape) === 0) return "[]";
  const elided = shape.map(extent => volume(shape) > THRESHOLD && extent > 2 * EDGE);
  const kept = shape.map((extent, d) => (elided[d] ? 2 * EDGE : extent));
  const windows = shape.map((extent, d) =>
    elided[d]
      ? [
          { from: 0, to: 0, count: EDGE },
          { from: extent - EDGE, to: EDGE, count: EDGE },
        ]
      : [{ from: 0, to: 0, count: extent }],
  );
  const elements = flatArray(dtype, printer.member() ? kept : [0]);
  flatTransfer(layoutOf(array), kept, printer, windows).run(outsideHeap(elements), 0, array.storage, array.offset);
  return printer.member() ? numpyText(dtype, Array.from(elements), kept, elided) : "";
}

/** The first process of a group, as a group. */
export function firstOf(group: Group): Group {
  return group.grid.dimensions.reduce(
    (first, dimension) => (first.fixed[dimension.axis] === FREE ? first.slice(dimension, 0) : first),
    group,
  );
}
