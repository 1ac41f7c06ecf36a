// The methods of arrays, and the functions that make them.
import { binary, constant, not } from "../ir/build";
import type { Expr } from "../ir/nodes";
import { callValue } from "./calls";
import { asIndex, truthy } from "./conversions";
import { currentValue, demandConstant, isInvariant } from "./invariants";
import { count, through } from "./iterate";
import type { Counting } from "./iterate";
import { SHORT, allocate, asList, fixedLength, getItem, isList, itemsOf, lengthOf, makeList, setItem } from "./lists";
import type { List } from "./lists";
import { cellOf, getNamed, setCell } from "./objects";
import { equals } from "./operators";
import { sorted } from "./sorting";
import type { Specialiser } from "./specialiser";
import { MISSING, UNDEFINED, constantIn, exprOf, listTypeOf, scalar } from "./values";
import type { Made, Scratch, Single, Value } from "./values";

const number = (value: number): Value => scalar(constant(value));

export function forEachItem(
  s: Specialiser,
  list: List,
  visit: (item: Value, index: Expr) => void,
  options: Partial<Counting> = {},
): void {
  const length = list.kind === "made" ? list.cells.get("length") : undefined;
  const writes = length?.writes;
  const limit = list.kind === "made" ? constant(fixedLength(s, list)) : lengthOf(s, list);
  count(s, { ...through(limit), ...options }, index => {
    visit(getItem(s, list, scalar(index)), index);
    if (length?.writes !== writes) s.refuse("LENGTH");
  });
}

/** Most methods skip the holes of a plain array, which a kernel cannot tell from `undefined`. */
function withoutHoles(s: Specialiser, list: List): List {
  const { guard, flow } = s;
  if (listTypeOf(list) !== "list" || list.kind === "scratch") return list;
  const hasHoles =
    list.kind === "made"
      ? Array.from({ length: fixedLength(s, list) }, (_, k) => flow.get(cellOf(list, `${k}`))).some(item =>
          flow.state.optionsOf(item).some(({ value }) => value === MISSING),
        )
      : guard.pin(guard.step("holes", [list.kind === "outer" ? list.slot : list.column]));
  return hasHoles ? s.refuse("OPERAND", { what: "an array with holes" }) : list;
}

/** An array of this length, whose items `item` gives in turn. */
function generate(
  s: Specialiser,
  type: string,
  length: Expr,
  site: object,
  item: (index: Expr) => Value,
): Made | Scratch {
  const isShort = !isInvariant(s, length) || (currentValue(s, length) as number) <= SHORT;
  const list = allocate(
    s,
    type,
    type === "list" && isShort
      ? constant((demandConstant(s, length) as number | undefined) ?? s.refuse("LENGTH"))
      : length,
    site,
  );
  const fill = (index: Expr): void => setItem(s, list, scalar(index), item(index));
  if (list.kind === "made") for (let k = 0, end = fixedLength(s, list); k < end; k++) fill(constant(k));
  else count(s, { ...through(list.length), eager: 0 }, fill);
  if (list.kind === "scratch") s.flow.set(list.filled, scalar(constant(true)));
  return list;
}

/** `new Array(…)`, `new Float64Array(…)` and the like. */
export function constructList(s: Specialiser, type: string, operands: readonly Value[], site: object): Value {
  if (type === "list" && operands.length !== 1) return makeList(s, operands);
  if (operands.length > 1) s.refuse("BUILTIN", { name: "a typed array's constructor" });
  return s.flow.split(operands[0] ?? number(0), source => {
    if (type !== "list" && isList(source)) return listFrom(s, type, [source], site);
    const length = exprOf(asIndex(s, source) ?? s.refuse("LENGTH"));
    return type === "list"
      ? allocate(s, type, length, site)
      : generate(s, type, length, site, () => scalar(constant(type === "int64" ? 0n : 0)));
  });
}

/** `Array.from(source, map)`, or a typed array's. */
export function listFrom(
  s: Specialiser,
  type: string,
  [from = UNDEFINED, map, receiver = UNDEFINED]: readonly Value[],
  site: object,
): Value {
  return s.flow.split(from, source => {
    const isLengthOnly =
      source.kind === "made" &&
      source.type === "object" &&
      source.prototype === undefined &&
      [...source.cells.keys()].join() === "length";
    const list = isLengthOnly ? undefined : asList(s, source);
    const length = list ? lengthOf(s, list) : exprOf(asIndex(s, getNamed(s, source, "length")) ?? s.refuse("LENGTH"));
    return generate(s, type, length, site, index => {
      const item = list ? getItem(s, list, scalar(index)) : UNDEFINED;
      return map === undefined ? item : callValue(s, map, receiver, [item, scalar(index)]);
    });
  });
}

/** A position as `slice` and `fill` take it. */
function positionIn(s: Specialiser, value: Value | undefined, length: number, fallback: number): number {
  if (value === undefined || value === UNDEFINED) return fallback;
  const given = demandConstant(s, exprOf(asIndex(s, value) ?? s.refuse("LENGTH"))) as number;
  if (!Number.isInteger(given)) s.refuse("LENGTH");
  return given < 0 ? Math.max(0, length + given) : Math.min(given, length);
}

function reduce(s: Specialiser, list: List, [combine, ...initial]: readonly Value[]): Value {
  const { flow } = s;
  const length = lengthOf(s, list);
  if (initial.length === 0 && !demandConstant(s, binary(">", length, constant(0)))) s.refuse("LENGTH");
  const total = flow.cell("total", initial[0] ?? getItem(s, list, scalar(constant(0))));
  const step = (item: Value, index: Expr): void =>
    flow.set(total, callValue(s, combine, UNDEFINED, [flow.get(total), item, scalar(index), list]));
  forEachItem(s, list, step, { first: constant(1 - Math.min(initial.length, 1)), changing: [total] });
  return flow.get(total);
}

function reduceRight(s: Specialiser, list: List, [combine, ...initial]: readonly Value[]): Value {
  const length = fixedLength(s, list);
  const itemAt = (k: number): Value => s.flow.settle(getItem(s, list, scalar(constant(k))));
  if (initial.length === 0 && length === 0) s.refuse("LENGTH");
  let total = initial[0] ?? itemAt(length - 1);
  for (let k = length - (initial.length === 0 ? 2 : 1); k >= 0; k--) {
    total = s.flow.settle(callValue(s, combine, UNDEFINED, [total, itemAt(k), number(k), list]));
    if (fixedLength(s, list) !== length) s.refuse("LENGTH");
  }
  return total;
}

/** The result for the first item that passes `test`, or else `none`. */
function search(
  s: Specialiser,
  list: List,
  test: (item: Value, index: Expr) => Expr,
  found: (item: Value, index: Expr) => Value,
  none: Value,
): Value {
  const { flow } = s;
  return flow.block(exit => {
    forEachItem(s, list, (item, index) =>
      flow.branch(
        test(item, index),
        () => flow.jump(exit, found(item, index)),
        () => undefined,
      ),
    );
    return none;
  });
}

function resize(s: Specialiser, list: List, name: string, operands: readonly Value[]): Value {
  if (list.kind !== "made" || list.type !== "list")
    return s.refuse("BUILTIN", { name: `\`${name}\` on an array from outside the loop` });
  const length = fixedLength(s, list);
  if (name === "push") {
    operands.forEach((item, k) => setItem(s, list, scalar(constant(length + k)), item));
    return number(length + operands.length);
  }
  if (length === 0) return UNDEFINED;
  const last = getItem(s, list, scalar(constant(length - 1)));
  setCell(s, list, `${length - 1}`, MISSING);
  setCell(s, list, "length", number(length - 1));
  return last;
}

function fill(s: Specialiser, list: List, [value = UNDEFINED, ...range]: readonly Value[]): Value {
  const length = range.length > 0 || list.kind === "made" ? fixedLength(s, list) : undefined;
  const [first, limit] =
    length === undefined
      ? [constant(0), lengthOf(s, list)]
      : [0, length].map((fallback, k) => constant(positionIn(s, range[k], length, fallback)));
  count(s, { ...through(limit), first }, index => setItem(s, list, scalar(index), value));
  if (list.kind === "scratch" && range.length === 0) s.flow.set(list.filled, scalar(constant(true)));
  return list;
}

/** One array of the parts, with the items of those that are plain arrays in their place. */
function joined(s: Specialiser, values: readonly Value[]): Value | undefined {
  const parts = values.map(part => s.flow.state.narrow(part));
  if (parts.some(part => part.kind === "choice")) return undefined;
  return makeList(
    s,
    parts.flatMap(part => (listTypeOf(part) === "list" ? itemsOf(s, withoutHoles(s, part as List)) : [part])),
  );
}

/** Undefined for a method that has no form in a kernel. */
export function callListMethod(
  s: Specialiser,
  name: string,
  receiver: Single,
  operands: readonly Value[],
  site: object,
): Value | undefined {
  if (!isList(receiver)) return undefined;
  const type = listTypeOf(receiver)!;
  const [first = UNDEFINED, second = UNDEFINED] = operands;
  const call = (item: Value, index: Expr): Value => callValue(s, first, second, [item, scalar(index), receiver]);
  const passes = (item: Value, index: Expr): Expr => truthy(s, call(item, index));
  const position = (_: Value, index: Expr): Value => scalar(index);
  const truth = (value: boolean): Value => scalar(constant(value));
  const whole = (): List => withoutHoles(s, receiver);
  switch (name) {
    case "forEach":
      forEachItem(s, whole(), call);
      return UNDEFINED;
    case "map":
      return generate(s, type, lengthOf(s, whole()), site, index => call(getItem(s, receiver, scalar(index)), index));
    case "reduce":
      return reduce(s, whole(), operands);
    case "reduceRight":
      return reduceRight(s, whole(), operands);
    case "flatMap":
      return type === "list"
        ? joined(
            s,
            Array.from({ length: fixedLength(s, whole()) }, (_, k) =>
              s.flow.settle(call(getItem(s, receiver, scalar(constant(k))), constant(k))),
            ),
          )
        : undefined;
    case "some":
      return search(s, whole(), passes, () => truth(true), truth(false));
    case "every":
      return search(
        s,
        whole(),
        (item, index) => not(passes(item, index)),
        () => truth(false),
        truth(true),
      );
    case "find":
      return search(s, receiver, passes, item => item, UNDEFINED);
    case "findIndex":
      return search(s, receiver, passes, position, number(-1));
    case "indexOf":
      return operands.length > 1
        ? undefined
        : search(s, whole(), item => equals(s, item, first, true), position, number(-1));
    case "includes": {
      const matches = (item: Value): Expr =>
        binary(
          "or",
          equals(s, item, first, true),
          not(binary("or", equals(s, item, item, true), equals(s, first, first, true))),
        );
      return operands.length > 1 ? undefined : search(s, receiver, matches, () => truth(true), truth(false));
    }
    case "fill":
      return fill(s, receiver, operands);
    case "push":
    case "pop":
      return resize(s, receiver, name, operands);
    case "at": {
      const index = constantIn(first)?.value as number;
      return Number.isInteger(index)
        ? getItem(
            s,
            receiver,
            scalar(index < 0 ? binary("+", lengthOf(s, receiver), constant(index)) : constant(index)),
          )
        : undefined;
    }
    case "slice": {
      if (operands.length === 0) return listFrom(s, type, [whole()], site);
      const items = itemsOf(s, whole());
      return makeList(
        s,
        items.slice(positionIn(s, first, items.length, 0), positionIn(s, second, items.length, items.length)),
        type,
      );
    }
    case "concat":
      return type === "list" ? joined(s, [receiver, ...operands]) : undefined;
    case "flat":
      return type === "list" && operands.length === 0 ? joined(s, itemsOf(s, whole())) : undefined;
    case "sort":
    case "reverse": {
      if (receiver.kind !== "made") return undefined;
      const items = itemsOf(s, whole());
      const arranged = name === "sort" ? sorted(s, type, items, first) : items.reverse();
      arranged?.forEach((item, k) => setItem(s, receiver, scalar(constant(k)), item));
      return arranged && receiver;
    }
    case "toSorted": {
      const arranged = sorted(s, type, itemsOf(s, whole()), first);
      return arranged && makeList(s, arranged, type);
    }
    case "set": {
      const source = s.flow.state.narrow(first);
      if (type === "list" || !isList(source) || operands.length > 1) return undefined;
      if (!demandConstant(s, binary("<=", lengthOf(s, source), lengthOf(s, receiver)))) return undefined;
      // No kernel is given arrays that overlap, so the order of the copying cannot matter.
      forEachItem(s, source, (item, index) => setItem(s, receiver, scalar(index), item));
      return UNDEFINED;
    }
    default:
      return undefined;
  }
}
