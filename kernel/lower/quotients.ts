// A vector's division takes many times as long as its multiplication. A grid's spacing is often a power of two, and then
// multiplying by the inverse gives the same bits. Which it is, is tested before the loop, so the branch always goes one way.
import type { Expr } from "../ir/nodes";
import { keyOf } from "../ir/walk";
import type { Value } from "./code";
import type { FunctionBuilder } from "./function-builder";
import { asFloat } from "./scalar";
import { compare, f64, mul, op, typed } from "./values";

/** Each lane of `divisors` holds `divisor`. */
export function quotient(fn: FunctionBuilder, dividends: Value, divisors: Value, divisor: Expr): Value {
  if (divisor.kind === "constant" || !fn.isInvariant(divisor)) return op("div", dividends, divisors);
  const before = (name: string, compute: () => Value): Value =>
    fn.hoist(fn.depthOf(divisor), () => `${name} ${keyOf(divisor)}`, compute);
  const inverse = before("inverse", () => op("exactInverse", asFloat(fn, divisor)));
  const isExact = before("has inverse", () => compare("gt", inverse, f64(0)));
  const inverses = before("inverses", () => typed("f64x", "splat", inverse));
  const [held, result] = [fn.hold(dividends), fn.temporary("f64x")];
  fn.when(
    isExact,
    () => fn.set(result, mul(held, inverses)),
    () => fn.set(result, op("div", held, divisors)),
  );
  fn.program.applied.add("exact inverses");
  return result;
}
