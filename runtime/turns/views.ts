// A collective's array, or the section of it whose subscripts move, as the driver finds its elements.
import { elementSize } from "../collectives/move/memory";
import { valueOf } from "../compiled/recipes";
import type { Results } from "../compiled/recipes";
import type { Operand } from "../compiled/turn";
import type { Recipe } from "../compiled/variant";
import { DistArray } from "../model/array";
import type { Axis } from "../model/axis";
import { BlockCyclicFormat, BlockFormat, CyclicFormat } from "../model/format";
import type { Format } from "../model/format";
import type { Fields } from "../native/turns/records";
import type { Blocks } from "./driver";

export interface View {
  readonly address: number;
  readonly owners: number;
}

/** What JavaScript gives the collective. */
export function operandOf(operand: Operand, results: Results): unknown {
  if (operand[0] !== "section") return valueOf(operand, results);
  const subscripts = operand[2].map(parts =>
    parts.length === 0
      ? ":"
      : parts.length === 1
        ? valueOf(parts[0], results)
        : parts.map(part => valueOf(part, results)),
  );
  return (results.inputs[operand[1]] as DistArray).section(...subscripts);
}

/** Undefined if its blocks are not all of one size. */
function blockOf(format: Format): number | undefined {
  if (format.processes === 1 || format instanceof CyclicFormat) return 1;
  return format instanceof BlockFormat || format instanceof BlockCyclicFormat ? format.blockSize : undefined;
}

function subscriptOf(axis: Axis, parts: readonly Recipe[], results: Results): Fields<"Subscript"> | undefined {
  const { range, origin, spacing, stride } = axis;
  const { format, base } = range;
  const block = blockOf(format);
  const cellOf = (part: Recipe | undefined): number => (part?.[0] === "result" ? results.first + part[1] : -1);
  const [first, last, step] =
    parts.length === 0 ? [0, range.extent - 1, 1] : parts.map(part => valueOf(part, results) as number);
  if (block === undefined || (step !== undefined && format.processes > 1)) return undefined;
  return {
    ...{ firstCell: cellOf(parts[0]), first, lastCell: cellOf(parts[1]), last, step },
    ...{ base, rangeStep: range.step, block, processes: format.processes, origin, spacing, stride },
  };
}

const addressOf = ({ storage, offset, dtype }: DistArray): number => storage.address + offset * elementSize(dtype);

/** For a transfer that knows the array's layout itself. */
export function wholeView(blocks: Blocks, array: DistArray): View {
  return { address: blocks.records("View", [{ address: addressOf(array), owners: 1 }]).address, owners: 1 };
}

/** Undefined unless the driver can find its elements. */
export function viewOf(blocks: Blocks, operand: Operand, results: Results): View | undefined {
  const array = operand[0] === "section" || operand[0] === "slot" ? results.inputs[operand[1]] : undefined;
  if (!(array instanceof DistArray) || array.storage.address < 0) return undefined;
  const subscripts = array.axes.map((axis, d) =>
    subscriptOf(axis, operand[0] === "section" ? operand[2][d] : [], results),
  );
  if (!subscripts.every(subscript => subscript !== undefined)) return undefined;
  const owners = subscripts.reduce((product, { processes }) => product * processes, 1);
  const { address } = blocks.records("Subscript", subscripts);
  const view = { address: addressOf(array), subscripts: address, count: subscripts.length, owners };
  return { address: blocks.records("View", [view]).address, owners };
}
