// The kernels that run faster on 256-bit vectors than on 512-bit ones.
import { binary, constant, dimensionParameter, levelParameter } from "../ir/build";
import { ELEMENT_BYTES } from "../ir/element-bytes";
import type { Expr, Statement } from "../ir/nodes";
import type { Program } from "../ir/program";
import { accessesIn, expressionsOf, flatten, forEachPart, headOf, isLoop, iterates } from "../ir/walk";
import type { Routine, Target } from "./code";
import { FunctionBuilder } from "./function-builder";
import { asFloat } from "./scalar";
import { compare, f64 } from "./values";
import type { VectorBody } from "./vector-values";

/** A core's own cache holds about half of this. */
const CACHED_BYTES = 2 << 20;
const MOST_OPERATIONS_PER_ACCESS = 2;
const MOST_OPERATIONS_PER_TERM = 7;
const COSTLY = /^(?:\/|%|sqrt|hypot|exp|log|pow|sin|cos)$/;

function allVectorLoops({ body }: Program, test: (wide: VectorBody) => boolean): boolean {
  const vectors = flatten(body).flatMap(loop => (isLoop(loop) && loop.wide?.kind === "vector" ? [loop.wide] : []));
  return vectors.length > 0 && vectors.every(test);
}

/**
 * Whether the time goes to additions that must be made in turn. While any 512-bit instruction is under way, Intel's cores
 * close one of their two quick adders, and such a sum takes nearly twice as long.
 */
export const waitsForSums = (program: Program): boolean =>
  allVectorLoops(
    program,
    ({ body, serial, trigger }) =>
      serial.length > 0 &&
      trigger === undefined &&
      !flatten(body).some(iterates) &&
      operationsIn(flatten(body)) <= MOST_OPERATIONS_PER_TERM,
  );

/**
 * A stencil on doubles that does little with each element waits for memory once its arrays outgrow the cache. Most of its
 * shifted 512-bit loads then straddle two cache lines.
 */
export const isLightStencil = (program: Program): boolean => allVectorLoops(program, isLight);

function operationsIn(statements: readonly Statement[]): number {
  let operations = 0;
  for (const expr of statements.flatMap(statement =>
    "value" in statement ? [statement.value] : "access" in statement ? [] : expressionsOf(statement),
  ))
    forEachPart(expr, part => {
      if (part.kind !== "read" && part.kind !== "constant") operations += COSTLY.test(headOf(part)) ? 8 : 1;
    });
  return operations;
}

function isLight({ body, lanes }: VectorBody): boolean {
  const statements = flatten(body);
  const accesses = accessesIn(body);
  const loaded = accesses.filter(({ kind }) => kind === "load").map(({ access }) => access.reference);
  return (
    !statements.some(iterates) &&
    [...lanes.spreads.values()].every(spread => spread === "adjacent" || spread === "uniform") &&
    accesses.every(({ access }) => access.dtype === "float64") &&
    new Set(loaded).size < loaded.length &&
    operationsIn(statements) <= MOST_OPERATIONS_PER_ACCESS * accesses.length
  );
}

/** A routine that returns 1 if this call's part of the arrays is likely to outgrow the cache, and otherwise 0. */
export function lowerFootprintTest(program: Program, target: Target): Routine {
  const fn = new FunctionBuilder(program, target);
  const sizes = new Map<number, Expr>();
  program.references.forEach(({ array, subscripts, dtypes }, reference) => {
    const spans = subscripts.map(({ level, location }, d) => {
      if (location !== undefined) return constant(0);
      if (level === undefined) return dimensionParameter(program, reference, d, "high");
      return binary("-", levelParameter(program, level, "highest"), levelParameter(program, level, "lowest"));
    });
    const counts = spans.map(span => binary("+", span, constant(1)));
    sizes.set(
      array,
      counts.reduce((size, count) => binary("*", size, count), constant(ELEMENT_BYTES[dtypes[0]])),
    );
  });
  const total = [...sizes.values()].reduce((sum, size) => binary("+", sum, size), constant(0));
  fn.when(compare("gt", asFloat(fn, total), f64(CACHED_BYTES)), () => fn.emit({ kind: "return", status: 1 }));
  fn.emit({ kind: "return", status: 0 });
  return fn.finish();
}
