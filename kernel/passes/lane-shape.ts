// Gives a vector loop integer lanes, where they can hold its values.
import { fitsSaturatingBytes, laneWorkOf, wrappingShapeOf } from "../analysis/integer-lanes";
import { varyingIn } from "../analysis/lanes";
import { Region } from "../analysis/region";
import { fitsSigned } from "../ir/bounds";
import type { Loop, Shape, Statement, Sum, Variable } from "../ir/nodes";
import type { Program } from "../ir/program";
import { withIntegerQuotients } from "./integer-quotients";
import { withNarrowSums } from "./narrow-sums";
import { simplified } from "./simplify";

/** A group of such terms has a sum that fits a 32-bit lane. */
const TERM_BITS = 25;

/** Undefined if the lanes must be doubles. */
export function shapeOf(
  region: Region,
  varying: ReadonlySet<Variable>,
  serial: readonly Statement[],
  sums: readonly Sum[] | undefined,
): Shape | undefined {
  if (serial.length === 0) return integerShapeOf(region, varying);
  const fits = sums?.every(({ term }) => fitsSigned(term.bounds!, TERM_BITS));
  return fits && wrappingShapeOf(laneWorkOf(region.statements, varying)) ? "i32" : undefined;
}

/** The body with integer quotients and narrow sums, if that gives it integer lanes. */
export function narrowedBody(program: Program, loop: Loop): readonly Statement[] | undefined {
  const quotients = withIntegerQuotients(loop.body);
  const sums = withNarrowSums(program, quotients ?? loop.body);
  const narrowed = sums ?? quotients;
  const region = narrowed && new Region(program, { ...loop, body: simplified(program, narrowed) });
  if (region === undefined || integerShapeOf(region, varyingIn(region)) === undefined) return undefined;
  if (quotients !== undefined) program.applied.add("integerQuotients");
  if (sums !== undefined) program.applied.add("narrowSums");
  return region.loop.body;
}

function integerShapeOf({ statements, loop }: Region, varying: ReadonlySet<Variable>): Shape | undefined {
  const work = laneWorkOf(statements, varying);
  const wrapping = wrappingShapeOf(work);
  return wrapping !== "i8" && fitsSaturatingBytes(work, loop.counter) ? "bytes" : wrapping;
}
