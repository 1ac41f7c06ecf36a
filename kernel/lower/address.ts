// An element's address is a sum of products. They are added outermost first, so that each loop adds only what it changes.
import { pointsPerIteration, rises } from "../analysis/counting";
import { baseParameter, constant, dimensionParameter, levelParameter, numberIn, read, unary } from "../ir/build";
import { ELEMENT_BYTES } from "../ir/element-bytes";
import { linearOf } from "../ir/linear";
import type { Access, Expr, Loop } from "../ir/nodes";
import type { Program } from "../ir/program";
import { keyOf } from "../ir/walk";
import type { Address, Value } from "./code";
import type { FunctionBuilder } from "./function-builder";
import { asInt } from "./scalar";
import { add, convert, literal, mul } from "./values";

interface Product {
  readonly coefficient: number;
  readonly factors: readonly Expr[];
}

/** The same access, `iterations` later in `loop`. */
export interface Ahead {
  readonly loop: Loop;
  readonly iterations: number;
}

/** What each iteration of a loop with lanes adds to its counter. */
export function counterStepOf(program: Program, loop: Loop): Expr {
  if (loop.kind === "count") return rises(loop) ? loop.step : unary("negate", loop.step);
  // The lanes of a loop that skips points require an `indexStep` of 1.
  const points = pointsPerIteration(loop);
  return points === 1 ? levelParameter(program, loop.level, "indexStep") : constant(points);
}

/** `bytes` further on than the element. */
export function addressOf(fn: FunctionBuilder, access: Access, bytes = 0, ahead?: Ahead): Address {
  const products = access.offsets.flatMap((_, d) => productsOf(fn, access, d, ahead));
  const known = products.reduce((sum, { factors, coefficient }) => sum + (factors.length ? 0 : coefficient), bytes);
  const { bias } = fn.target;
  const offset = bias === undefined ? known : Math.abs(known) <= bias ? bias + known : 0;
  const terms = products
    .filter(product => product.factors.length > 0 && product.coefficient !== 0)
    .map(product => ({ ...product, depth: Math.max(...product.factors.map(factor => fn.depthOf(factor))) }))
    .sort((a, b) => a.depth - b.depth);

  const asOffset = (expr: Expr): Value => convert("offset", asInt(fn, expr));
  const base = asOffset(baseParameter(fn.program, access.reference));
  let pointer = add(convert("pointer", base), literal("offset", known - offset));
  let key = `pointer ${access.reference} ${known - offset}`;
  const settle = (depth: number): Value =>
    fn.hoist(
      depth,
      () => key,
      () => pointer,
    );
  if (terms[0]?.depth !== 0) pointer = settle(0);
  terms.forEach(({ coefficient, factors, depth }, position) => {
    // The factors go where the sum will, as they may need statements of their own.
    const name = `${coefficient}*${factors.map(keyOf).join("*")}`;
    const product = fn.hoist(
      depth,
      () => `offset ${name}`,
      () => factors.reduce((total, factor) => mul(total, asOffset(factor)), literal("offset", coefficient)),
    );
    key += `+${name}`;
    pointer = add(pointer, product);
    if (terms[position + 1]?.depth !== depth) pointer = settle(depth);
  });
  return { pointer, offset };
}

function productsOf(fn: FunctionBuilder, access: Access, d: number, ahead: Ahead | undefined): Product[] {
  const { program } = fn;
  const { reference } = access;
  const { form, subscripts } = program.references[reference];
  const { level } = subscripts[d];
  const isPlain = form === "family" ? d === 0 : form !== "array";
  const known = isPlain || (fn.dense && d === access.offsets.length - 1);
  const size = ELEMENT_BYTES[access.dtype];
  const times = (name: "stride" | "perStep", elements: number, coefficient: number, ...factors: Expr[]): Product =>
    known
      ? { coefficient: coefficient * elements * size, factors }
      : { coefficient, factors: [...factors, dimensionParameter(program, reference, d, name)] };

  const { constant: shift, terms } = linearOf(access.offsets[d]);
  const products = [
    times("stride", 1, shift),
    ...terms.map(({ atom, coefficient }) => times("stride", 1, coefficient, atom)),
  ];
  for (const { atom, coefficient } of terms) {
    if (ahead === undefined || atom.kind !== "read" || atom.variable !== ahead.loop.counter) continue;
    const step = counterStepOf(program, ahead.loop);
    const fixed = numberIn(step);
    const further = coefficient * ahead.iterations;
    products.push(fixed === undefined ? times("stride", 1, further, step) : times("stride", 1, further * fixed));
  }
  if (level === undefined) return products;
  const { unit, position } = fn.cursor(level);
  const pace = program.references[reference].pace ?? program.levels[level].pace;
  products.push(
    { coefficient: 1, factors: [read(unit), dimensionParameter(program, reference, d, "perUnit")] },
    times("perStep", pace, 1, read(position)),
  );
  if (ahead?.loop.kind === "overall" && ahead.loop.level === level)
    products.push(times("perStep", pace, ahead.iterations * pointsPerIteration(ahead.loop)));
  return products;
}
