// A stencil on doubles that does little with each element waits for memory once its arrays outgrow the cache. It then
// runs faster on 256-bit vectors than on 512-bit ones, most of whose shifted loads straddle two cache lines.
import { binary, constant, dimensionParameter, levelParameter } from "../ir/build";
import { ELEMENT_BYTES } from "../ir/element-bytes";
import type { Expr } from "../ir/nodes";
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
const COSTLY = /^(?:\/|%|sqrt|hypot|exp|log|pow|sin|cos)$/;

/** Whether all of the program's vector loops are such stencils. */
export function isLightStencil({ body, mode }: Program): boolean {
  const vectors = flatten(body).flatMap(loop => (isLoop(loop) && loop.wide?.kind === "vector" ? [loop.wide] : []));
  return mode === "dense" && vectors.length > 0 && vectors.every(isLight);
}

function isLight({ body, lanes }: VectorBody): boolean {
  const statements = flatten(body);
  const accesses = accessesIn(body);
  const loaded = accesses.filter(({ kind }) => kind === "load").map(({ access }) => access.reference);
  let operations = 0;
  for (const expr of statements.flatMap(statement =>
    "value" in statement ? [statement.value] : "access" in statement ? [] : expressionsOf(statement),
  ))
    forEachPart(expr, part => {
      if (part.kind !== "read" && part.kind !== "constant") operations += COSTLY.test(headOf(part)) ? 8 : 1;
    });
  return (
    !statements.some(iterates) &&
    [...lanes.spreads.values()].every(spread => spread === "adjacent" || spread === "uniform") &&
    accesses.every(({ access }) => access.dtype === "float64") &&
    new Set(loaded).size < loaded.length &&
    operations <= MOST_OPERATIONS_PER_ACCESS * accesses.length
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
