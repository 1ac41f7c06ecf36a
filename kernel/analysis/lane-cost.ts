// Whether lanes would repay what must be done for them one by one.
import { boundsOf, fitsSigned } from "../ir/bounds";
import { isComparison } from "../ir/build";
import type { Access, Expr, Shape, Statement } from "../ir/nodes";
import type { Program } from "../ir/program";
import { accessesIn, headOf, isLoop } from "../ir/walk";
import { independenceOf } from "./dependence";
import { Region } from "./region";
import { carriedBy } from "./serial";

const LANE_OPERATORS = new Set([
  "+",
  "-",
  "*",
  "/",
  "min",
  "max",
  "and",
  "or",
  "negate",
  "not",
  "abs",
  "sqrt",
  "floor",
  "ceil",
  "trunc",
  "round",
  "fround",
  "select",
  "within",
]);
/** An operation that is done lane by lane must come with this many that are not. A division or root counts for four. */
export const WORK_PER_SCALAR = 10;
/** Wide vectors of doubles take an integer's bits in a few instructions. */
const WORK_PER_FLAG = 2;

const testsFlags = (part: Expr): boolean =>
  part.kind === "binary" &&
  part.operator === "&" &&
  [part.left, part.right].every(side => fitsSigned(boundsOf(side), 33));

const isScalar = (part: Expr): boolean =>
  part.kind !== "read" && !LANE_OPERATORS.has(headOf(part)) && !isComparison(headOf(part));

/** Of the parts that differ between lanes: those that have no vector form, the work in the others, and how much would repay the first. */
export function costOf(
  program: Program,
  parts: readonly Expr[],
  shape: Shape,
): { scalars: Expr[]; work: number; price: number } {
  const scalars = shape === "f64" ? parts.filter(isScalar) : [];
  const work = parts.reduce(
    (sum, part) => sum + (part.kind === "read" || isScalar(part) ? 0 : /^(?:\/|sqrt)$/.test(headOf(part)) ? 4 : 1),
    0,
  );
  const priceOf = (part: Expr): number =>
    program.hasWideVectors && testsFlags(part) ? WORK_PER_FLAG : WORK_PER_SCALAR;
  return { scalars, work, price: scalars.reduce((sum, part) => sum + priceOf(part), 0) };
}

/** Whether the inner loops would gain nothing from lanes: no iteration waits for another, and most of their accesses are strided. */
export function onlyStreams(
  program: Program,
  loops: readonly Statement[],
  strided: readonly { access: Access }[],
): boolean {
  const inLoops = new Set(accessesIn(loops).map(({ access }) => access));
  return (
    2 * strided.filter(({ access }) => inLoops.has(access)).length > inLoops.size &&
    loops.every(
      loop =>
        isLoop(loop) && carriedBy(loop).length === 0 && !("conflict" in independenceOf(new Region(program, loop))),
    )
  );
}
