// A light loop over every second double, as in a red-black sweep, spends its time sorting lanes. It is quicker to compute
// the elements between as well, and to store only its own.
import { spreadIn, wholeCellOf } from "../analysis/cells";
import type { Use } from "../analysis/cells";
import { binary, read } from "../ir/build";
import { integers } from "../ir/bounds";
import type { Access, Loop, Spread, Statement, Variable } from "../ir/nodes";
import type { Program } from "../ir/program";
import { accessesIn, flatten, readsAny, valuesOf, withBodies } from "../ir/walk";
import type { Value } from "./code";
import type { FunctionBuilder } from "./function-builder";
import type { Progress } from "./progress";
import { add, compare, convert, f64, i64, mul, op, sub, typed, upTo } from "./values";
import type { VectorBody } from "./vector-values";
import { isLight } from "./width";

/** The same loop with a lane for each element from its first to its last. */
export interface IdleLanes {
  readonly wide: VectorBody;
  /** Counts elements. */
  readonly progress: Progress;
  /** How many elements the first lane lies before the next iteration's: 0 or 1. Only an odd advance changes it. */
  readonly phase: Variable;
  /** The lanes that are iterations. */
  mask(): Value;
}

export function suitsIdleLanes(program: Program, { counter }: Loop, { body, lanes }: VectorBody): boolean {
  const spreads = new Set(lanes.spreads.values());
  spreads.delete("uniform");
  const statements = flatten(body);
  const usesCounter = (statement: Statement): boolean =>
    valuesOf(statement).some(value => readsAny(value, variable => variable === counter));
  const isAlongRow = ({ access }: Use): boolean => access.dtype === "float64" && !wholeCellOf(program, access);
  return (
    spreads.size === 1 &&
    spreads.has(2) &&
    accessesIn(body).every(use => spreadIn(lanes.spreads, use) === "uniform" || isAlongRow(use)) &&
    statements.every(statement => statement.kind !== "retreat" && !usesCounter(statement)) &&
    isLight(body)
  );
}

/** Whoever takes it must finish the loop, or leave it untouched. */
export function withIdleLanes(fn: FunctionBuilder, wide: VectorBody, { left, moving, advance }: Progress): IdleLanes {
  const phase = fn.variable("number", integers(0, 1));
  const behind = fn.local(phase, "i64");
  fn.set(behind, i64(0));
  fn.program.applied.add("idle lanes");
  const byElements = (elements: Value): void => {
    if (elements.kind === "constant") return advance(i64(Number(elements.value) / 2));
    const beyond = fn.copy(sub(elements, behind));
    fn.set(behind, op("and", beyond, i64(1)));
    advance(fn.copy(op("shr", add(beyond, behind), i64(1))));
  };
  const parities = typed("f64x", "pack", ...upTo(fn.target.vectorBytes / 8).map(lane => f64(lane % 2)));
  return {
    wide: adjacentForm(wide, phase),
    progress: { left: fn.copy(sub(mul(left, i64(2)), i64(1))), moving, advance: byElements },
    phase,
    mask: () => compare("eq", parities, typed("f64x", "splat", convert("f64", behind))),
  };
}

function adjacentForm(wide: VectorBody, phase: Variable): VectorBody {
  const spreads = new Map<Variable | Access, Spread>(wide.lanes.spreads);
  const rewrite = (statements: readonly Statement[]): Statement[] =>
    statements.map(statement => {
      if (statement.kind !== "load" && statement.kind !== "store") return withBodies(statement, rewrite);
      if (spreadIn(wide.lanes.spreads, statement) !== 2) return statement;
      const { offsets } = statement.access;
      const access = { ...statement.access, offsets: offsets.with(-1, binary("-", offsets.at(-1)!, read(phase))) };
      spreads.delete(statement.access);
      spreads.set(statement.kind === "load" ? statement.variable : access, "adjacent");
      return { ...statement, access };
    });
  return { ...wide, body: rewrite(wide.body), registers: 2 * wide.registers, lanes: { ...wide.lanes, spreads } };
}
