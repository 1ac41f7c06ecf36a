// An element's address is a sum of products. They are added outermost first, so that each loop adds only what it changes.
import { baseParameter, dimensionParameter, levelParameter, read } from "../../ir/build";
import { ELEMENT_BYTES } from "../../ir/element-bytes";
import { linearOf } from "../../ir/linear";
import type { Access, Expr, Loop } from "../../ir/nodes";
import type { FunctionBuilder } from "./function-builder";
import { asIndex } from "./scalar";
import { i32, op, wrap } from "./text";
import type { Code } from "./text";

/** A load's own offset cannot be negative, so pointers stay this far before their elements. The heap's arrays start further in. */
const BIAS = 512;

/** The operands of a load or store: its `offset=…` and its pointer. */
export type Address = [offset: Code, pointer: Code];

interface Product {
  readonly coefficient: number;
  readonly factors: readonly Expr[];
}

/** The same access, `iterations` later in `loop`. */
export interface Ahead {
  readonly loop: Loop;
  readonly iterations: number;
}

/** `bytes` further on than the element. */
export function addressOf(fn: FunctionBuilder, access: Access, bytes = 0, ahead?: Ahead): Address {
  const products = [
    { coefficient: 1, factors: [baseParameter(fn.program, access.reference)] },
    ...access.offsets.flatMap((_, d) => productsOf(fn, access, d, ahead)),
  ];
  const constant =
    bytes + products.reduce((sum, product) => sum + (product.factors.length === 0 ? product.coefficient : 0), 0);
  const offset = Math.abs(constant) <= BIAS ? BIAS + constant : 0;

  const terms = products
    .filter(product => product.factors.length > 0 && product.coefficient !== 0)
    .map(product => ({ product, depth: Math.max(...product.factors.map(factor => fn.depthOf(factor))) }))
    .sort((a, b) => a.depth - b.depth);
  let pointer = i32(constant - offset);
  terms.forEach(({ product, depth }, position) => {
    const sum = op(
      "i32.add",
      pointer,
      product.factors.reduce(
        (total, factor) => op("i32.mul", total, wrap(asIndex(fn, factor))),
        i32(product.coefficient),
      ),
    );
    pointer = terms[position + 1]?.depth === depth ? sum : fn.hoist(depth, sum, "i32", () => sum);
  });
  return [`offset=${offset}`, pointer];
}

function productsOf(fn: FunctionBuilder, access: Access, d: number, ahead: Ahead | undefined): Product[] {
  const { program } = fn;
  const { reference } = access;
  const { level } = program.references[reference].subscripts[d];
  const known = fn.dense && d === access.offsets.length - 1;
  const size = ELEMENT_BYTES[access.dtype];
  const times = (name: "stride" | "perStep", elements: number, coefficient: number, ...factors: Expr[]): Product =>
    known
      ? { coefficient: coefficient * elements * size, factors }
      : { coefficient, factors: [...factors, dimensionParameter(program, reference, d, name)] };

  const { constant, terms } = linearOf(access.offsets[d]);
  const products = [
    times("stride", 1, constant),
    ...terms.map(({ atom, coefficient }) => times("stride", 1, coefficient, atom)),
  ];
  for (const { atom, coefficient } of terms) {
    if (ahead === undefined || atom.kind !== "read" || atom.variable !== ahead.loop.counter) continue;
    products.push(
      times(
        "stride",
        1,
        coefficient * ahead.iterations,
        ...(ahead.loop.kind === "overall" ? [levelParameter(program, ahead.loop.level, "indexStep")] : []),
      ),
    );
  }
  if (level === undefined) return products;
  const { unit, position } = fn.cursor(level);
  const { pace } = program.levels[level];
  products.push(
    { coefficient: 1, factors: [read(unit), dimensionParameter(program, reference, d, "perUnit")] },
    times("perStep", pace, 1, read(position)),
  );
  if (ahead?.loop.kind === "overall" && ahead.loop.level === level)
    products.push(times("perStep", pace, ahead.iterations));
  return products;
}
