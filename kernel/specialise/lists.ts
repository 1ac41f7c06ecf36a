// Arrays of every origin: making them, and their lengths and elements.
import { FALSE, TRUE, binary, booleanIn, constant, not, numberIn, plus, select } from "../ir/build";
import type { Expr } from "../ir/nodes";
import { keyOf } from "../ir/walk";
import { countAt, valueAt } from "./captured";
import { asElement, choose, indexWithin } from "./conversions";
import { checkOrResume, fail } from "./faults";
import { currentValue, demandConstant, isInvariant, slotOf, unrollFor } from "./invariants";
import { assignOuterField, cellOf, outerField, setCell } from "./objects";
import { kindInWords } from "./specialiser";
import type { Specialiser } from "./specialiser";
import { elementsOf, loadElement, rowOf, storeElement } from "./tables";
import type { Elements } from "./tables";
import { MISSING, UNDEFINED, exprOf, isNullish, listTypeOf, scalar } from "./values";
import type { Item, Made, Outer, Scalar, Scratch, Single, Value } from "./values";

export type List = Made | Scratch | Outer | Item;

/** A captured array this short has its length compiled in, and loops over it are unrolled. */
export const SHORT = 32;
/** The most items of an array that is held in variables; and the most that are worth picking among by comparisons. */
const LONGEST_MADE = 256;
const LONGEST_PICKED = 8;

export const isList = (value: Value): value is List => listTypeOf(value) !== undefined;

export function makeList(s: Specialiser, items: readonly Value[], type = "list", site?: object): Made {
  const birth = s.flow.now();
  const values = items.map(item => (type === "list" ? item : scalar(asElement(s, type, item))));
  const fields = [
    ["length", scalar(constant(items.length))] as const,
    ...values.map((value, k) => [`${k}`, value] as const),
  ];
  return {
    kind: "made",
    birth,
    type,
    site,
    cells: new Map(fields.map(([key, value]) => [key, s.flow.cell("item", value, birth)])),
  };
}

/** `new Array(length)`, or a typed array. Scratch comes with its elements not yet cleared. */
export function allocate(s: Specialiser, type: string, length: Expr, site: object): Made | Scratch {
  const { flow, guard } = s;
  if (!isInvariant(s, length)) unrollFor(s, length, true);
  const count = isInvariant(s, length) ? (currentValue(s, length) as number) : NaN;
  if (!Number.isInteger(count) || count < 0) s.refuse("LENGTH");
  const isShort = count <= SHORT && (length.kind === "constant" || !s.request.wary);
  const placement = s.hindsight.placements.get(site);
  if (placement === "variables" || (isShort && placement === undefined)) {
    if (count > LONGEST_MADE) s.refuse("LENGTH");
    const blank = type === "list" ? MISSING : scalar(constant(type === "int64" ? 0n : 0));
    return makeList(
      s,
      Array.from({ length: demandConstant(s, length) as number }, () => blank),
      type,
      site,
    );
  }
  const size = slotOf(s, length);
  if (!guard.bound(size, 0, 2 ** 28)) s.refuse("LENGTH");
  const birth = flow.now();
  const slot = guard.step("scratch", [size], birth);
  return {
    kind: "scratch",
    birth,
    type,
    site,
    slot,
    length: exprOf(valueAt(s, size, "length") as Scalar),
    filled: flow.cell("filled", scalar(constant(type !== "list"))),
  };
}

export function lengthOf(s: Specialiser, list: List): Expr {
  if (list.kind === "scratch") return list.length;
  if (list.kind === "item") return rowOf(s, list).length;
  if (list.kind === "made") return exprOf(s.flow.get(list.cells.get("length")!) as Scalar);
  const slot = s.guard.step("own", [list.slot], "length");
  if (!s.request.wary && (s.guard.values[slot] as number) <= SHORT) s.guard.pin(slot);
  return exprOf(countAt(s, slot, `${list.name}.length`) as Scalar);
}

/** The length of an array that must be held in variables. */
export function fixedLength(s: Specialiser, list: List): number {
  const length = lengthOf(s, list);
  const count =
    isInvariant(s, length) && (currentValue(s, length) as number) > LONGEST_MADE
      ? undefined
      : demandConstant(s, length);
  return (count as number | undefined) ?? s.refuse("LENGTH");
}

export const itemsOf = (s: Specialiser, list: List): Value[] =>
  Array.from({ length: fixedLength(s, list) }, (_, k) => s.flow.settle(getItem(s, list, scalar(constant(k)))));

function isPresent(s: Specialiser, index: Scalar, length: Expr): Expr {
  const { expr } = index;
  const counts =
    index.nan === undefined &&
    expr.kind === "read" &&
    s.loops.some(({ variables, below }) => variables[0] === expr.variable && below === keyOf(length));
  return counts ? TRUE : indexWithin(index, constant(0), binary("-", length, constant(1)));
}

/** Where the elements of an array that is not held in variables lie. */
function inMemory(s: Specialiser, list: Exclude<List, Made>): { elements: Elements; start: Expr; length: Expr } {
  if (list.kind === "item") return rowOf(s, list);
  const elements: Elements =
    list.kind === "outer"
      ? elementsOf(s, list)
      : { slot: list.slot, form: "scratch", type: list.type, name: "an array made in the loop" };
  return { elements, start: constant(0), length: lengthOf(s, list) };
}

/** Whether an element of a captured array can be read once, above the nest. It unrolls a loop if that would make it so. */
function isSettled(s: Specialiser, list: Outer, index: Expr): boolean {
  if (list.trait.startsWith("view") || s.hindsight.tabled.has(s.guard.values[list.slot])) return false;
  if (isInvariant(s, index)) return true;
  const length = s.guard.values[s.guard.step("own", [list.slot], "length")] as number;
  if (length <= SHORT) unrollFor(s, index, false);
  return false;
}

const present = (s: Specialiser, value: Value): Value =>
  choose(
    s,
    s.flow.state.optionsOf(value).map(option => (option.value === MISSING ? { ...option, value: UNDEFINED } : option)),
  );

/** An index into an array in variables is compiled in if it can be, as in `f[OPPOSITE[q]]`. */
function constantIndex(s: Specialiser, list: List, index: Scalar): number | undefined {
  const expr = exprOf(index);
  return list.kind === "made" && !s.request.wary && isInvariant(s, expr)
    ? (demandConstant(s, expr) as number)
    : numberIn(expr);
}

export function getItem(s: Specialiser, list: List, index: Scalar): Value {
  const { flow, guard } = s;
  const key = constantIndex(s, list, index);
  if (list.kind === "made")
    return present(s, key === undefined ? pickItem(s, list, index) : flow.get(cellOf(list, `${key}`)));
  if (list.kind === "outer" && isSettled(s, list, exprOf(index))) {
    if (key !== undefined) return outerField(s, list, `${key}`, list);
    s.indexed.add(list.slot);
    const slot = guard.step("field", [list.slot, slotOf(s, exprOf(index))]);
    return guard.trait(slot) === "accessor" ? s.refuse("KEY") : valueAt(s, slot, `${list.name}[…]`);
  }
  if (list.kind === "scratch" && booleanIn(exprOf(flow.get(list.filled) as Scalar)) !== true)
    relocate(s, list, "variables");
  const { elements, start, length } = inMemory(s, list);
  const when = flow.keep(isPresent(s, index, length));
  const position = flow.keep(select(when, plus(start, index.expr), constant(0)), "position");
  return choose(s, [
    { when, value: loadElement(s, elements, position) },
    { when: not(when), value: UNDEFINED },
  ]);
}

/** Has the next pass hold the arrays that a place makes in another way. */
function relocate(s: Specialiser, { site }: Made | Scratch, placement: "memory" | "variables"): void {
  const { placements } = s.hindsight;
  if (site === undefined || placements.get(site) === "variables") return;
  placements.set(site, placement);
  s.stale = true;
}

/** The length of an array in variables that is indexed by a variable. */
function pickedLength(s: Specialiser, list: Made, index: Scalar): number {
  unrollFor(s, index.expr, false);
  const length = fixedLength(s, list);
  if (length > LONGEST_PICKED) relocate(s, list, "memory");
  return length;
}

function pickItem(s: Specialiser, list: Made, index: Scalar): Value {
  const length = pickedLength(s, list, index);
  if (length === 0) return UNDEFINED;
  const when = s.flow.keep(isPresent(s, index, constant(length)));
  const items = Array.from({ length }, (_, k) => ({
    when: binary("===", index.expr, constant(k)),
    value: s.flow.get(cellOf(list, `${k}`)),
  }));
  return choose(s, [
    { when, value: choose(s, items) },
    { when: not(when), value: UNDEFINED },
  ]);
}

export function setItem(s: Specialiser, list: List, index: Scalar, assigned: Value): void {
  const { flow } = s;
  const type = listTypeOf(list)!;
  const value = flow.settle(assigned);
  const key = constantIndex(s, list, index);
  if (list.kind === "made")
    return setMadeItem(s, list, index, type === "list" ? value : flow.settle(scalar(asElement(s, type, value))));
  if (list.kind === "outer" && isSettled(s, list, exprOf(index)) && key !== undefined) {
    s.changed.add(list.slot);
    const isIgnored =
      type !== "list" && s.guard.trait(s.guard.step("field", [list.slot, s.guard.constant(`${key}`)])) === "undefined";
    const element = type === "list" ? value : scalar(asElement(s, type, value));
    if (!isIgnored) assignOuterField(s, list, `${key}`, element);
    return;
  }
  const isNumber = (single: Single): boolean => single.kind === "scalar" && single.expr.type === "number";
  if (list.kind === "scratch" && type === "list" && !flow.state.optionsOf(value).some(option => isNumber(option.value)))
    relocate(s, list, "variables");
  const { elements, start, length } = inMemory(s, list);
  const when = isPresent(s, index, length);
  const store = (): void => storeElement(s, elements, plus(start, index.expr), value);
  // A typed array ignores a store past its end; a plain one grows.
  if (type === "list") checkOrResume(s, when);
  flow.branch(type === "list" ? TRUE : when, store, () => undefined);
}

function setMadeItem(s: Specialiser, list: Made, index: Scalar, value: Value): void {
  const key = constantIndex(s, list, index);
  if (key === undefined) {
    const length = pickedLength(s, list, index);
    if (list.type === "list") {
      // A store at the end of an array that is being built is known only when unrolled.
      unrollFor(s, index.expr, true);
      checkOrResume(s, isPresent(s, index, constant(length)));
    }
    for (let k = 0; k < length; k++) {
      const when = s.flow.keep(select(index.nan ?? FALSE, FALSE, binary("===", index.expr, constant(k))));
      setCell(
        s,
        list,
        `${k}`,
        choose(s, [
          { when, value },
          { when: not(when), value: s.flow.get(cellOf(list, `${k}`)) },
        ]),
      );
    }
    return;
  }
  const length = fixedLength(s, list);
  const isIndex = Number.isInteger(key) && key >= 0;
  if (list.type !== "list" && (!isIndex || key >= length)) return;
  if (!isIndex || key >= LONGEST_MADE) s.refuse("LENGTH");
  setCell(s, list, `${key}`, value);
  if (key >= length) setCell(s, list, "length", scalar(constant(key + 1)));
}

export function asList(s: Specialiser, value: Single): List {
  if (isNullish(value)) fail(s, { kind: "iterate" }, [value]);
  return isList(value) ? value : s.refuse("OPERAND", { what: `${kindInWords(value)}, which is not an array` });
}
