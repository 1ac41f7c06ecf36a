// Programs that between them use every operation of the targets, on the values where machines differ from JavaScript.
import { MATH_CALLS } from "../../runtime/compiled/operators";
import type { BinaryDType } from "../../runtime/memory/dtype";
import { integers } from "../../kernel/ir/bounds";
import { binary, constant, not, read, select, unary, within } from "../../kernel/ir/build";
import type { BinaryOperator, Expr, Shape, Statement, UnaryOperator } from "../../kernel/ir/nodes";
import { Sample } from "./programs";

const DOUBLES = [
  0,
  -0,
  1,
  -1,
  0.5,
  -0.5,
  2.5,
  -2.5,
  0.49999999999999994,
  7,
  -33,
  255.9,
  2 ** 31,
  -(2 ** 32) - 3.5,
].concat([2 ** 52 + 1, 2 ** 63, -3e19, 1e300, 5e-324, Infinity, -Infinity, NaN, 0.1]);
const INTEGERS = [
  0,
  1,
  -1,
  2,
  3,
  7,
  31,
  32,
  100,
  127,
  128,
  -128,
  254,
  255,
  300,
  32767,
  -32768,
  2 ** 31 - 1,
  -(2 ** 31),
];
const BIGINTS = [1n, -1n, 2n, -7n, 63n, 64n, 65n, -64n, 2n ** 53n + 1n, 2n ** 63n - 1n, -(2n ** 63n)];
const COMPARISONS = ["<", "<=", ">", ">=", "===", "!=="] as const;
const INTEGER_DTYPES = ["int32", "uint32", "int16", "uint16", "int8", "uint8"] as const;

const flag = (condition: Expr): Expr => select(condition, constant(1), constant(0));
const each = (operators: string, a: Expr, b: Expr): Expr[] =>
  operators.split(" ").map(operator => binary(operator as BinaryOperator, a, b));
const eachOf = (operators: string, a: Expr): Expr[] =>
  operators.split(" ").map(operator => unary(operator as UnaryOperator, a));
const compared = (a: Expr, b: Expr): Expr[] => COMPARISONS.map(operator => flag(binary(operator, a, b)));
const when = (condition: Expr, ...yes: Statement[]): Statement => ({ kind: "if", condition, yes, no: [] });

interface Pairs {
  readonly from: BinaryDType;
  readonly values: readonly (number | bigint)[];
  readonly to: readonly BinaryDType[];
  readonly shape?: Shape;
  /** Whether only some iterations store. */
  readonly masked?: boolean;
}

/** Stores each result, for all pairs of the values, in a table of each dtype. */
function onPairs({ from, values, to, shape, masked }: Pairs, results: (a: Expr, b: Expr, i: Expr) => Expr[]): Sample {
  const sample = new Sample();
  const body: Statement[] = [];
  const [a, b] = [values.flatMap(value => values.map(() => value)), values.flatMap(() => values)].map(column =>
    sample.load(body, sample.table(from, column)()),
  );
  const length = values.length ** 2;
  const stores = results(a, b, read(sample.counter)).flatMap(value =>
    (value.type === "bigint" ? (["int64"] as const) : to).map((dtype): Statement => {
      const access = sample.table(dtype, new Array<number | bigint>(length).fill(dtype === "int64" ? 9n : 9), true)();
      return { kind: "store", access, value };
    }),
  );
  const loop = sample.count(length, body.concat(masked ? [when(binary("<", a, b), ...stores)] : stores));
  sample.program.body = [shape === undefined ? loop : sample.widen(loop, shape)];
  return sample;
}

const ofNumbers = (a: Expr, b: Expr, i: Expr): Expr[] => [
  ...each("+ - * / % & | ^ << >> >>> min max imul", a, b),
  ...[0, -0, 3].flatMap(value => each("min max % << >>>", a, constant(value))),
  ...eachOf("negate abs sqrt floor ceil trunc round fround clz32", a),
  ...compared(a, b),
  flag(within(a, constant(-1), constant(7))),
  binary("%", i, constant(7)),
  ...[[a], [a, b], [a, b, i], [b, i, a, a]].map((operands): Expr => ({
    kind: "call",
    type: "number",
    name: "hypot",
    operands,
  })),
];

const ofMath = (a: Expr, b: Expr): Expr[] =>
  Object.entries(MATH_CALLS).map(([name, [arity]]) => ({
    kind: "call",
    type: "number",
    name,
    operands: [a, b].slice(0, arity),
  }));

function ofBigints(a: Expr, b: Expr): Expr[] {
  const [x, y] = [a, b].map(value => binary("&", value, constant(2n ** 64n - 1n)));
  return [
    ...each("+ - * / % & | ^", a, b),
    ...each("/ %", x, y),
    ...[a, x].flatMap(value => each("<< >>", value, binary("%", b, constant(70n)))),
    ...compared(a, b),
    ...compared(x, y),
    ...[a, x].map(value => unary("toNumber", value)),
    unary("toBigInt", binary("*", unary("toNumber", a), constant(3))),
  ];
}

const ofLanes = (a: Expr, b: Expr, i: Expr): Expr[] => [
  ...each("+ - & | ^ min max", a, b),
  ...compared(a, b),
  binary("+", unary("negate", a), i),
  flag(within(a, constant(2), constant(2 ** 40))),
];

/** Each lane leaves a loop in its own time. The sum of the counts, in order, is an output; one past `most` is a fault. */
function escapeTimes(most: number): Sample {
  const sample = new Sample();
  const { program } = sample;
  const length = 77;
  const starts = sample.table(
    "float64",
    Array.from({ length }, (_, index) => 1 + 1 / (index + 1)),
  );
  const order = sample.table(
    "int32",
    Array.from({ length }, (_, index) => (index * 2) % length),
  );
  const counts = sample.table("uint8", new Array<number>(length).fill(0), true);
  const [z, count] = ["z", "count"].map(name => program.variable(name, "number", true));
  const [total, label] = [sample.output(), program.label()];
  const start: Statement[] = [z, count].map(variable => ({ kind: "declare", variable }));
  const first = sample.load(start, starts(sample.load(start, order())));
  const square: Statement[] = [
    when(not(binary("<", read(z), constant(100))), { kind: "break", label }),
    { kind: "assign", variable: z, value: binary("*", read(z), read(z)) },
    { kind: "assign", variable: count, value: binary("+", read(count), constant(1)) },
  ];
  start.push(
    { kind: "assign", variable: z, value: first },
    { kind: "block", label, body: [{ kind: "repeat", body: square, place: { file: "", line: 1 } }] },
  );
  const tooMany = binary(">", read(count), constant(most));
  const store: Statement = { kind: "store", access: counts(), value: read(count) };
  const sum: Statement = { kind: "assign", variable: total, value: binary("+", read(total), read(z)) };
  const fail: Statement = { kind: "fail", fault: 2, values: [read(sample.counter)] };
  const loop = sample.count(length, [...start, when(tooMany, fail), store, sum]);
  const wide = [...start, when(tooMany, { kind: "retreat" }), store];
  program.results++;
  program.body = [{ kind: "declare", variable: total }, sample.widen(loop, "f64", wide, [sum])];
  return sample;
}

/** Sums a hash of the indices that many triplets select from runs whose indices are `gap` apart. */
function triplets(gap: number, moving: 1 | -1): Sample {
  const sample = new Sample();
  const { program } = sample;
  program.levels.push({ header: 0, parent: -1, moving, pace: 1 });
  sample.indexStep = gap * moving;
  sample.runs =
    moving > 0
      ? [
          [5, 1],
          [4, 24],
        ]
      : [
          [4, 36],
          [5, 20],
        ];
  const total = sample.output();
  const counter = { ...program.variable("index", "number"), bounds: integers(0, 99) };
  const [first, last, step] = [40, 37, 6].map(modulus => binary("%", read(sample.counter), constant(modulus)));
  const value = binary("|", binary("+", binary("imul", read(total), constant(31)), read(counter)), constant(0));
  const loops = [constant(1), binary("+", step, constant(1))].map((size): Statement => ({
    kind: "overall",
    level: 0,
    counter,
    triplet: { first, last, step: binary("*", size, constant(moving)) },
    body: [{ kind: "assign", variable: total, value }],
    place: { file: "", line: 1 },
  }));
  program.body = [{ kind: "declare", variable: total }, sample.count(4440, loops)];
  return sample;
}

/** Updates a table in place, so that no iteration may be done twice. */
function inPlace(dtype: BinaryDType, shape: Shape, length: number): Sample {
  const sample = new Sample();
  const table = sample.table(
    dtype,
    Array.from({ length: length + 9 }, (_, index) => index),
    true,
  );
  const body: Statement[] = [];
  const value = binary("+", sample.load(body, table()), constant(3));
  body.push({ kind: "store", access: table(), value });
  sample.program.body = [sample.widen(sample.count(length, body), shape)];
  return sample;
}

const doubles = { from: "float64", values: DOUBLES, to: ["float64"] } as const;
const first = (a: Expr): Expr[] => [a];

/** Every element that has all these neighbours, or in place every second, gets their weighted sum. */
function stencil(shifts: readonly number[], step: 1 | 2, length: number): Sample {
  const sample = new Sample();
  const values = Array.from({ length }, (_, k) => Math.sin(k));
  const from = sample.table("float64", values, step === 2);
  const to = step === 2 ? from : sample.table("float64", values, true);
  const [before, after] = [-Math.min(...shifts), Math.max(...shifts)];
  const at = (shift: number): Expr =>
    binary("+", binary("*", read(sample.counter), constant(step)), constant(before + shift));
  const body: Statement[] = [];
  const terms = shifts.map(shift => sample.load(body, from(at(shift))));
  const value = terms.reduce((sum, term) => binary("-", binary("*", sum, constant(0.5)), term));
  body.push({ kind: "store", access: to(at(0)), value });
  const loop = sample.count(Math.ceil((length - before - after) / step), body);
  sample.program.body = [sample.widen(loop, "f64", body, [], step === 1 ? "adjacent" : 2)];
  return sample;
}

/** Of two tables that end at the last element used, each `gap`th element of one goes to the other, with `length` that follow it. */
function spaced(dtype: BinaryDType, shape: Shape, gap: number, length = 1): Sample {
  const sample = new Sample();
  const count = 192;
  const span = Math.abs(gap) * (count - 1);
  const values = Array.from({ length: span + length }, (_, k) => (k * k) % 101);
  const [from, to] = [sample.table(dtype, values), sample.table(dtype, values, true)];
  const body: Statement[] = [];
  const places = Array.from({ length }, (_, shift) =>
    binary("+", binary("*", read(sample.counter), constant(gap)), constant(shift + (gap < 0 ? span : 0))),
  );
  const elements = places.map(place => sample.load(body, from(place))).reverse();
  places.forEach((place, k) =>
    body.push({ kind: "store", access: to(place), value: binary("+", elements[k], constant(3)) }),
  );
  sample.program.body = [sample.widen(sample.count(count, body), shape, body, [], gap)];
  return sample;
}

/** The squares are worked out in lanes, and added in turn. */
function sumOfSquares(): Sample {
  const sample = new Sample();
  const table = sample.table(
    "float64",
    Array.from({ length: 203 }, (_, k) => 1 / (k + 3)),
  );
  const total = sample.output();
  const body: Statement[] = [];
  const element = sample.load(body, table());
  const square = sample.name(body, binary("*", element, element));
  const sum: Statement = { kind: "assign", variable: total, value: binary("+", read(total), square) };
  const loop = sample.widen(sample.count(203, [...body, sum]), "f64", body, [sum]);
  sample.program.body = [{ kind: "declare", variable: total }, loop];
  return sample;
}

export const SAMPLES: Readonly<Record<string, () => Sample>> = {
  "doubles": () => onPairs(doubles, ofNumbers),
  "lanes of doubles": () => onPairs({ ...doubles, shape: "f64" }, ofNumbers),
  "integers": () => onPairs({ from: "int32", values: INTEGERS, to: ["float64"] }, ofNumbers),
  "integers in lanes of doubles": () =>
    onPairs({ from: "uint32", values: INTEGERS, to: ["float64"], shape: "f64" }, ofNumbers),
  "bigints": () => onPairs({ from: "int64", values: BIGINTS, to: ["float64"] }, ofBigints),
  "Math": () => onPairs(doubles, ofMath),
  "stores to every dtype": () => onPairs({ ...doubles, to: ["float32", ...INTEGER_DTYPES], shape: "f64" }, first),
  "masked stores to every dtype": () =>
    onPairs(
      { ...doubles, from: "float32", to: ["float64", "float32", ...INTEGER_DTYPES], shape: "f64", masked: true },
      first,
    ),
  "narrow loads": () => onPairs({ from: "int8", values: INTEGERS, to: ["float64"], shape: "f64" }, first),
  "32-bit lanes": () =>
    onPairs(
      { from: "uint16", values: INTEGERS, to: ["int32", "int16", "uint8"], shape: "i32", masked: true },
      (a, b, i) => [...ofLanes(a, b, i), ...each("* << >> >>>", binary("-", a, b), constant(5))],
    ),
  "16-bit lanes": () => onPairs({ from: "int8", values: INTEGERS, to: ["int16", "uint8"], shape: "i16" }, ofLanes),
  "8-bit lanes": () => onPairs({ from: "int8", values: INTEGERS, to: ["int8"], shape: "i8", masked: true }, ofLanes),
  "bytes that stick at 255": () =>
    onPairs({ from: "uint8", values: INTEGERS, to: ["uint8"], shape: "bytes" }, (a, b) => [
      ...compared(binary("+", a, b), constant(200)),
      ...each("min max", a, b),
    ]),
  "doubles updated in place": () => inPlace("float64", "f64", 203),
  "bytes updated in place": () => inPlace("int8", "i8", 1111),
  "every second double": () => spaced("float64", "f64", 2),
  "every fourth single": () => spaced("float32", "f64", 4),
  "two of three bytes": () => spaced("uint8", "i16", 3, 2),
  "cells of four bytes": () => spaced("int8", "i8", 4, 4),
  "falling cells of three words": () => spaced("int32", "i32", -3, 3),
  "three points": () => stencil([-1, 0, 1], 1, 203),
  "points far apart": () => stencil([4, -3, -2, 0, 1, 3, 6], 1, 198),
  "red points": () => stencil([-1, 1], 2, 301),
  "red points with far neighbours": () => stencil([-3, -1, 0, 1], 2, 297),
  "a sum in turn": sumOfSquares,
  "lanes that leave a loop": () => escapeTimes(99),
  "a fault among lanes": () => escapeTimes(8),
  "rising triplets": () => triplets(1, 1),
  "triplets over cyclic runs": () => triplets(4, 1),
  "falling triplets": () => triplets(3, -1),
};
