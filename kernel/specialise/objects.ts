// Reading and assigning properties, of objects made in the nest and of those from outside.
import type { Target } from "../../runtime/compiled/description";
import type { Slot } from "../../runtime/compiled/variant";
import { FALSE, binary, constant, not, or } from "../ir/build";
import { callValue } from "./calls";
import { readField, valueAt, writeField } from "./captured";
import { asIndex, choose, refuseOperand } from "./conversions";
import { fail } from "./faults";
import { demandConstant, unrollFor } from "./invariants";
import { SHORT, getItem, isList, lengthOf, setItem } from "./lists";
import type { List } from "./lists";
import { modelProperty } from "./model";
import type { Specialiser } from "./specialiser";
import { withoutClass } from "./syntax";
import { fieldColumn, loadElement, storeElement } from "./tables";
import { MISSING, UNDEFINED, constantIn, exprOf, isNullish, known, listTypeOf, scalar } from "./values";
import type { Cell, Made, Outer, Scalar, Single, Value } from "./values";

type Private = Target & readonly ["private", ...unknown[]];

export const makeObject = (s: Specialiser, prototype?: Outer): Made => ({
  kind: "made",
  birth: s.flow.now(),
  type: "object",
  prototype,
  cells: new Map(),
});

export function cellOf(made: Made, key: string): Cell {
  if (!made.cells.has(key)) made.cells.set(key, { name: key, birth: made.birth, initial: MISSING, writes: 0 });
  return made.cells.get(key)!;
}

export function setCell(s: Specialiser, made: Made, key: string, value: Value): void {
  if (made.copied) s.refuse("COPIED");
  s.flow.set(cellOf(made, key), value);
}

const nameOf = (object: { name: string }, key: string): string =>
  /^\d/.test(key) ? `${object.name}[${key}]` : `${object.name}.${key}`;
const isAccessor = (value: Value): value is Outer => value.kind === "outer" && value.trait === "accessor";
const hasFields = (value: Single): value is Outer =>
  value.kind === "outer" && (value.trait === "object" || value.trait === "function");

function callAccessor(s: Specialiser, accessor: Outer, receiver: Single, assigned?: Value): Value {
  const half = valueAt(
    s,
    s.guard.step("field", [accessor.slot, s.guard.constant(assigned ? "set" : "get")]),
    accessor.name,
  );
  if (!isNullish(half)) return callValue(s, half, receiver, assigned ? [assigned] : []);
  return assigned ? s.refuse("READ_ONLY", { name: `\`${accessor.name}\`` }) : UNDEFINED;
}

const fieldStep = ({ guard }: Specialiser, object: Outer, key: string): Slot =>
  guard.step("field", [object.slot, guard.constant(key)]);

export function outerField(s: Specialiser, object: Outer, key: string, receiver: Single): Value {
  const value = readField(s, object, key, fieldStep(s, object, key), nameOf(object, key));
  return isAccessor(value) ? callAccessor(s, value, receiver) : value;
}

export function assignOuterField(s: Specialiser, object: Outer, key: string, value: Value): void {
  const { guard } = s;
  const slot = fieldStep(s, object, key);
  const name = nameOf(object, key);
  if (guard.trait(slot) === "accessor") callAccessor(s, valueAt(s, slot, name) as Outer, object, value);
  else if (!guard.pin(guard.step("writable", [object.slot, guard.constant(key)])))
    s.refuse("READ_ONLY", { name: `\`${name}\`` });
  else writeField(s, object, key, slot, name, { target: object.slot, key }, value);
}

function refuseObject(s: Specialiser, object: Single): never {
  if (object.kind === "outer" && object.trait.startsWith("opaque "))
    s.refuse("OPAQUE", { name: `\`${object.name}\``, what: object.trait.slice("opaque ".length) });
  return refuseOperand(s, object);
}

export function getProperty(s: Specialiser, whole: Value, key: Value): Value {
  return s.flow.split(whole, object => {
    if (isNullish(object)) fail(s, { kind: "property" }, [object, key]);
    const index = asIndex(s, key);
    if (index !== undefined && isList(object)) return getItem(s, object, index);
    if (index !== undefined && constantIn(index) === undefined) return getByNumber(s, object, index);
    return s.flow.split(key, name => getNamed(s, object, keyIn(s, name)));
  });
}

export function keyIn(s: Specialiser, key: Value): string {
  const boxed = key.kind === "scalar" ? { value: demandConstant(s, exprOf(key)) ?? s.refuse("KEY") } : constantIn(key);
  const name = boxed === undefined ? s.refuse("KEY") : `${boxed.value}`;
  // Private fields are kept under keys of this form.
  return name === "__proto__" || /^#\S+ /.test(name) ? s.refuse("KEY") : name;
}

/** `speeds[kind]`, where `speeds` is an object with a few numbers for keys. */
function getByNumber(s: Specialiser, object: Single, index: Scalar): Value {
  unrollFor(s, index.expr, false);
  const keys = keysOf(s, object).filter(key => `${Number(key)}` === key);
  if (keys.length > SHORT || keys.includes("NaN") || !isPlain(s, object)) s.refuse("KEY");
  const cases = keys.map(key => ({
    when: s.flow.keep(binary("===", exprOf(index), constant(Number(key)))),
    value: getNamed(s, object, key),
  }));
  return choose(s, [...cases, { when: not(cases.reduce((any, { when }) => or(any, when), FALSE)), value: UNDEFINED }]);
}

/** Whether all its keys are its own, and reading them runs no code. */
function isPlain(s: Specialiser, object: Single): boolean {
  if (object.kind === "made") return object.prototype === undefined;
  return hasFields(object) && s.guard.pin(s.guard.step("plain", [object.slot])) === true;
}

export function getNamed(s: Specialiser, object: Single, key: string): Value {
  const own = modelProperty(s, object, key);
  if (own !== undefined) return own;
  if (listTypeOf(object) !== undefined) return getOfList(s, object as List, key);
  if (object.kind === "made") {
    const inherited = (): Value =>
      object.prototype
        ? outerField(s, object.prototype, key, object)
        : key in Object.prototype
          ? s.refuse("KEY")
          : UNDEFINED;
    const value = s.flow.get(cellOf(object, key));
    return s.flow.state.optionsOf(value).some(option => option.value === MISSING)
      ? s.flow.split(value, single => (single === MISSING ? inherited() : single))
      : value;
  }
  if (object.kind === "item" && object.trait === "object") {
    const value = loadElement(s, fieldColumn(s, object, key), object.position);
    const hasGetter = s.flow.state.optionsOf(value).some(option => isAccessor(option.value));
    return hasGetter
      ? s.flow.split(value, single => (isAccessor(single) ? callAccessor(s, single, object) : single))
      : value;
  }
  if (object.kind === "builtin" && object.slot !== undefined)
    return valueAt(s, s.guard.step("field", [object.slot, s.guard.constant(key)]), `${object.name}.${key}`);
  return hasFields(object) ? outerField(s, object, key, object) : refuseObject(s, object);
}

function getOfList(s: Specialiser, list: List, key: string): Value {
  if (key === "length") return scalar(lengthOf(s, list));
  if (`${Number(key)}` === key) return getItem(s, list, scalar(constant(Number(key))));
  if (list.kind === "outer") return outerField(s, list, key, list);
  return key in (listTypeOf(list) === "list" ? Array : Float64Array).prototype
    ? { kind: "builtin", name: `Array.prototype.${key}` }
    : s.refuse("KEY");
}

export function setProperty(s: Specialiser, whole: Value, key: Value, assigned: Value): void {
  const value = s.flow.settle(assigned);
  s.flow.split(whole, object => {
    if (isNullish(object)) fail(s, { kind: "property" }, [object, key, UNDEFINED]);
    const index = asIndex(s, key);
    if (isList(object)) setItem(s, object, index ?? s.refuse("KEY"), value);
    else s.flow.split(key, name => setNamed(s, object, keyIn(s, name), value));
  });
}

function setNamed(s: Specialiser, object: Single, key: string, value: Value): void {
  if (hasFields(object)) return assignOuterField(s, object, key, value);
  if (object.kind === "item" && object.trait === "object")
    return storeElement(s, fieldColumn(s, object, key), object.position, value);
  if (object.kind !== "made") refuseObject(s, object);
  const { prototype } = object;
  const inherited = prototype && s.flow.get(cellOf(object, key)) === MISSING ? fieldStep(s, prototype, key) : undefined;
  if (inherited !== undefined && s.guard.trait(inherited) === "accessor")
    callAccessor(s, valueAt(s, inherited, key) as Outer, object, value);
  else setCell(s, object, key, value);
}

export function getPrivate(s: Specialiser, whole: Value, [, , , key, read]: Private): Value {
  return s.flow.split(whole, object => {
    if (hasFields(object))
      return readField(s, object, key, privateStep(s, object, key, read), nameOf(object, withoutClass(key)));
    const value = object.kind === "made" ? s.flow.get(cellOf(object, key)) : MISSING;
    return value === MISSING
      ? s.refuse("SYNTAX", { what: `the private member ${s.quote()} of an object that is made or picked in the loop` })
      : value;
  });
}

function privateStep(s: Specialiser, object: Outer, key: string, link: number): Slot {
  s.privates.push({ owner: object.slot, key });
  return s.guard.step("link", [s.call.closure.unit.described, object.slot], link);
}

export function setPrivate(s: Specialiser, whole: Value, [, , , key, read, write]: Private, assigned: Value): void {
  const value = s.flow.settle(assigned);
  s.flow.split(whole, object => {
    if (object.kind === "made") return setCell(s, object, key, value);
    if (!hasFields(object) || write < 0) refuseObject(s, object);
    const sink = { target: s.call.closure.unit.described, key: write, owner: object.slot };
    writeField(s, object, key, privateStep(s, object, key, read), nameOf(object, withoutClass(key)), sink, value);
  });
}

/** `Object.keys(object)` */
export function keysOf(s: Specialiser, object: Single): string[] {
  if (hasFields(object)) return JSON.parse(s.guard.pin(s.guard.step("keys", [object.slot])) as string) as string[];
  if (object.kind !== "made" || object.type !== "object") return refuseObject(s, object);
  const keys = [...object.cells].filter(([key, cell]) => {
    const missing = s.flow.state.whether(s.flow.get(cell), value => value === MISSING);
    return missing.kind === "constant" ? !missing.value && !/^#\S+ /.test(key) : s.refuse("KEY");
  });
  return Object.keys(Object.fromEntries(keys));
}

/** `key in object` */
export function hasField(s: Specialiser, object: Single, key: Single): Value {
  const { guard, flow } = s;
  const name = keyIn(s, key);
  const inOuter = (outer: Outer): boolean =>
    guard.pin(guard.step("has", [outer.slot, guard.constant(name)])) as boolean;
  if (hasFields(object)) return scalar(constant(inOuter(object)));
  if (object.kind !== "made" || object.type !== "object") refuseObject(s, object);
  const inherited = object.prototype === undefined ? name in Object.prototype : inOuter(object.prototype);
  return scalar(
    or(
      constant(inherited),
      flow.state.whether(flow.get(cellOf(object, name)), value => value !== MISSING),
    ),
  );
}

/** `object instanceof type`, for a class of the program's. */
export function isInstance(s: Specialiser, object: Single, type: Single): Value {
  const { guard } = s;
  if (type.kind !== "outer" || !guard.trait(guard.step("description", [type.slot])).startsWith("described"))
    refuseObject(s, type);
  if (object.kind === "item" || (object.kind === "outer" && object.trait.startsWith("opaque"))) refuseObject(s, object);
  const wanted = guard.canonical(fieldStep(s, type, "prototype"));
  let link =
    object.kind === "made"
      ? object.prototype?.slot
      : object.kind === "outer"
        ? guard.step("prototype", [object.slot])
        : undefined;
  for (
    ;
    link !== undefined && guard.trait(link) === "object";
    link = guard.step("prototype", [guard.canonical(link)])
  ) {
    if (guard.pin(guard.step("operator", [link, wanted], "==="))) return scalar(constant(true));
  }
  return scalar(constant(false));
}

/** Copies the fields of `source`, as a spread does, but for those in `except`. */
export function spreadInto(s: Specialiser, target: Made, source: Value, except: readonly string[] = []): void {
  s.flow.split(source, single => {
    if (isNullish(single) || single.kind === "scalar") return;
    for (const key of keysOf(s, single))
      if (!except.includes(key)) setCell(s, target, keyIn(s, known(key)), getNamed(s, single, key));
  });
}
