// `random` and `randomNormal`, with the bits of runtime/random. Here a 32-bit word is a bigint, whose products are exact.
import type { Slot } from "../../runtime/compiled/variant";
import { CENTRE, IN_CENTRE, IN_FAR_TAIL, IN_TAIL } from "../../runtime/random/normal";
import type { Ratio } from "../../runtime/random/normal";
import {
  KEY_STEP_0,
  KEY_STEP_1,
  MULTIPLIER_0,
  MULTIPLIER_1,
  NORMAL,
  ROUNDS,
  UNIFORM,
} from "../../runtime/random/philox";
import { TRUE, and, binary, constant, select, unary } from "../ir/build";
import type { Expr } from "../ir/nodes";
import { asIndex, indexWithin } from "./conversions";
import { check } from "./faults";
import { callMath } from "./operators";
import type { Specialiser } from "./specialiser";
import { UNDEFINED, scalar } from "./values";
import type { Value } from "./values";

const word = (value: number): Expr => constant(BigInt(value >>> 0));
const lowBits = (value: Expr, bits: number): Expr => binary("&", value, constant(2n ** BigInt(bits) - 1n));
const shifted = (value: Expr, bits: number): Expr => binary(">>", lowBits(value, 64), constant(BigInt(bits)));

export function drawRandom(
  s: Specialiser,
  callee: Slot,
  isNormal: boolean,
  operands: readonly Value[],
): Value | undefined {
  const { flow } = s;
  const [seed = UNDEFINED, position = UNDEFINED, stream = UNDEFINED] = operands;
  const isAbsent = flow.state.whether(stream, value => value.kind === "known" && value.value === undefined);
  const given = [
    seed,
    position,
    flow.branch(
      isAbsent,
      () => scalar(constant(0)),
      () => stream,
    ),
  ];
  const numbers = given.map(value => asIndex(s, value));
  if (!numbers.every(number => number !== undefined)) return undefined;
  const limits = [Number.MAX_SAFE_INTEGER, Number.MAX_SAFE_INTEGER, 2 ** 32 - 1];
  check(
    s,
    numbers.reduce((valid, number, k) => and(valid, indexWithin(number, constant(0), constant(limits[k]))), TRUE),
    { kind: "call", callee },
    given,
  );

  const [key, n, lane] = numbers.map(({ expr }) => flow.keep(lowBits(unary("toBigInt", expr), 53)));
  const fraction = philox(
    s,
    [lowBits(shifted(n, 1), 32), shifted(n, 33), lane, word(isNormal ? NORMAL : UNIFORM)],
    key,
    binary("===", lowBits(n, 1), word(0)),
  );
  return isNormal ? normalOf(s, fraction) : scalar(fraction);
}

function philox({ flow }: Specialiser, counter: readonly Expr[], key: Expr, isFirstHalf: Expr): Expr {
  let [c0, c1, c2, c3] = counter.map(part => flow.keep(part));
  for (let round = 0; round < ROUNDS; round++) {
    const [key0, key1] = [
      binary("+", key, word(round * KEY_STEP_0)),
      binary("+", shifted(key, 32), word(round * KEY_STEP_1)),
    ].map(part => flow.keep(lowBits(part, 32)));
    const [first, second] = [binary("*", word(MULTIPLIER_0), c0), binary("*", word(MULTIPLIER_1), c2)].map(product =>
      flow.keep(product),
    );
    const next = [
      binary("^", binary("^", shifted(second, 32), c1), key0),
      lowBits(second, 32),
      binary("^", binary("^", shifted(first, 32), c3), key1),
      lowBits(first, 32),
    ];
    [c0, c1, c2, c3] = next.map(part => flow.keep(part));
  }
  const half = flow.keep(isFirstHalf);
  const bits = binary("|", binary("<<", select(half, c0, c2), constant(21n)), shifted(select(half, c1, c3), 11));
  return flow.keep(binary("*", unary("toNumber", lowBits(bits, 53)), constant(2 ** -53)), "random");
}

function normalOf({ flow }: Specialiser, fraction: Expr): Value {
  const minus = (value: Expr, amount: number): Expr => binary("-", value, constant(amount));
  const ratio = (polynomials: Ratio, at: Expr): Expr => {
    const r = flow.keep(at);
    const [above, below] = polynomials.map(terms =>
      terms.map(constant).reduceRight((rest, term) => binary("+", term, binary("*", r, rest))),
    );
    return binary("/", above, below);
  };
  const x = flow.keep(binary("+", minus(fraction, 0.5), constant(2 ** -54)));
  return flow.branch(
    binary("<=", unary("abs", x), constant(CENTRE)),
    () => scalar(binary("*", x, ratio(IN_CENTRE, binary("-", constant(0.180625), binary("*", x, x))))),
    () => {
      const depth = flow.keep(
        unary("sqrt", unary("negate", callMath("log", [scalar(binary("-", constant(0.5), unary("abs", x)))]).expr)),
      );
      const magnitude = select(
        binary("<=", depth, constant(5)),
        ratio(IN_TAIL, minus(depth, 1.6)),
        ratio(IN_FAR_TAIL, minus(depth, 5)),
      );
      return scalar(binary("*", magnitude, select(binary("<", x, constant(0)), constant(-1), constant(1))));
    },
  );
}
