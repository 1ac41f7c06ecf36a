import { modelErrors } from "../errors/model";
import { badArgument } from "./arguments";
import type { DistArray } from "./array";
import type { Axis } from "./axis";
import { Location, checkUnshifted } from "./location";

/** The view that `array.section(...subscripts)` gives. */
export function sectionOf(array: DistArray, subscripts: readonly unknown[]): DistArray {
  if (subscripts.length !== array.axes.length)
    throw modelErrors.SUBSCRIPT_COUNT({ rank: array.axes.length, count: subscripts.length, method: "section" });
  let { group, offset } = array;
  const axes: Axis[] = [];
  for (let d = 0; d < subscripts.length; d++) {
    const axis = array.axes[d];
    const subscript = subscripts[d];
    const { range } = axis;
    if (subscript === ":") {
      axes.push(axis);
    } else if (Array.isArray(subscript) && (subscript.length === 2 || subscript.length === 3)) {
      axes.push(axis.narrow(range.sub(subscript[0], subscript[1], subscript[2])));
    } else {
      const index = scalarIndex(axis, subscript, d);
      const owner = range.owner(index);
      if (range.dimension !== undefined) group = group.slice(range.dimension, owner);
      if (owner === range.coordinate) offset += axis.offsetOfSlot(range.slot(index));
    }
  }
  return array.view(group, axes, offset);
}

function scalarIndex(axis: Axis, subscript: unknown, dimension: number): number {
  if (typeof subscript === "number") return axis.range.checkIndex(subscript);
  const what = `Subscript ${dimension} of section()`;
  if (!(subscript instanceof Location))
    throw badArgument(what, subscript, '":", [first, last, step?], an integer or a location');
  axis.checkBelongs(checkUnshifted(what, subscript), dimension);
  const { range, index } = subscript.scope;
  return (range.base + index * range.step - axis.range.base) / axis.range.step;
}
