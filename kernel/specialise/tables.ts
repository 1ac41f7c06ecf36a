// Arrays from outside the nest that are indexed as the kernel runs. A plain array, and each field of its items, is
// gathered into a column; all are then loaded from and stored to as distributed arrays are.
import type { KernelReference, Slot } from "../../runtime/compiled/variant";
import type { BinaryDType } from "../../runtime/memory/dtype";
import { ELEMENT_BOUNDS } from "../ir/bounds";
import { binary, constant, plus, read, select } from "../ir/build";
import type { Access, Expr } from "../ir/nodes";
import { valueAt } from "./captured";
import { asElement, choose } from "./conversions";
import { checkOrResume } from "./faults";
import { kindInWords } from "./specialiser";
import type { Specialiser } from "./specialiser";
import { UNDEFINED, exprOf, known, scalar } from "./values";
import type { Item, Outer, Single, Value } from "./values";

export interface Table {
  readonly slot: Slot;
  readonly form: KernelReference["form"];
  /** A dtype, "clamped", or "list" for a plain array of numbers. */
  readonly type: string;
  readonly name: string;
}

/** Numbers, or columns of anything. */
export type Elements = Table | Column;

export interface Column {
  readonly column: Slot;
  readonly root: Slot;
  readonly name: string;
}

const NUMERIC_CATEGORIES: Readonly<Record<string, string>> = { integer: "int32", number: "float64", boolean: "bool" };

function accessOf(s: Specialiser, { slot, form, type, name }: Table, position: Expr, written: boolean): Access {
  const { references } = s.program;
  const dtype = (type === "clamped" ? "uint8" : type === "list" ? "float64" : type) as BinaryDType;
  let reference = references.findIndex(other => other.array === slot && other.form === form);
  if (reference < 0)
    reference =
      references.push({
        array: s.guard.use(slot),
        dtypes: [dtype],
        subscripts: [{ shifts: [0, 0] }],
        within: [],
        written,
        name,
        form,
      }) - 1;
  references[reference].written ||= written;
  // A position that may be out of range has been replaced by 0, which even an empty table has.
  return { reference, dtype, offsets: [position], safe: !written };
}

/** The element that an access gives. */
export function load(s: Specialiser, access: Access, name: string): Expr {
  const { dtype } = access;
  const variable = {
    ...s.program.variable(name, dtype === "int64" ? "bigint" : "number"),
    bounds: ELEMENT_BOUNDS[dtype],
  };
  s.flow.emit({ kind: "load", variable, access });
  return dtype === "bool" ? s.flow.keep(binary("!==", read(variable), constant(0))) : read(variable);
}

export function loadTable(s: Specialiser, table: Table, position: Expr): Expr {
  const value = load(s, accessOf(s, table, position, false), table.name);
  if (value.kind === "read") s.flow.sources.set(value.variable, [position]);
  return value;
}

const columnTable = (slot: Slot, type: string, name: string): Table => ({ slot, form: "column", type, name });
const categoriesOf = (s: Specialiser, column: Slot): string[] =>
  s.guard
    .trait(column)
    .replace(/^column /, "")
    .split("|");
const typeOfCategory = (category: string): string | undefined =>
  NUMERIC_CATEGORIES[category] ?? /^typed (\w+)/.exec(category)?.[1];

/** Numbers that the kernel changes cannot be kept as integers. */
const widthOf = (s: Specialiser, root: Slot): string | undefined =>
  s.hindsight.tabled.has(s.guard.values[root]) ? "wide" : undefined;

/** The elements of a captured array. */
export function elementsOf(s: Specialiser, { slot, trait, name }: Outer): Elements {
  s.indexed.add(slot);
  const [form, type] = trait.split(" ");
  if (trait !== "list") return { slot, form: form as "typed" | "view", type, name };
  return { column: s.guard.step("items", [slot], widthOf(s, slot)), root: slot, name: `${name}[…]` };
}

/** The elements of all the arrays in an item's column, and which of them are its own. */
export function rowOf(
  s: Specialiser,
  { column, root, position, name }: Item,
): { elements: Elements; start: Expr; length: Expr } {
  const starts = columnTable(s.guard.step("starts", [column]), "int32", name);
  const start = loadTable(s, starts, position);
  const length = s.flow.keep(binary("-", loadTable(s, starts, plus(position, constant(1))), start), "length");
  return {
    elements: { column: s.guard.step("items", [column], widthOf(s, root)), root, name: `${name}[…]` },
    start,
    length,
  };
}

/** The field `key` of all the objects in an item's column. */
export function fieldColumn(s: Specialiser, { column, root, name }: Item, key: string): Column {
  return {
    column: s.guard.step("pluck", [column, s.guard.constant(key)], widthOf(s, root)),
    root,
    name: `${name}.${key}`,
  };
}

export function loadElement(s: Specialiser, elements: Elements, position: Expr): Value {
  if ("form" in elements) return scalar(loadTable(s, elements, position));
  const { column, name } = elements;
  const categories = categoriesOf(s, column);
  if (categories.length === 1) return loadCategory(s, elements, categories[0], position);
  const tag = loadTable(s, columnTable(s.guard.step("tags", [column]), "int32", name), position);
  return choose(
    s,
    categories.map((category, k) => ({
      when: binary("===", tag, constant(k)),
      value: loadCategory(s, { ...elements, column: s.guard.step("only", [column], k) }, category, position),
    })),
  );
}

function loadCategory(s: Specialiser, { column, root, name }: Column, category: string, position: Expr): Single {
  const type = typeOfCategory(category);
  if (type !== undefined) return scalar(loadTable(s, columnTable(column, type, name), position));
  if (category === "undefined" || category === "null") return category === "null" ? known(null) : UNDEFINED;
  if (category === "same") return valueAt(s, s.guard.step("first", [column]), name);
  if (/^(?:object|list|rows|array)\b/.test(category))
    return { kind: "item", column, trait: category, position, name, root };
  return s.refuse("ELEMENTS", {
    name: `\`${name}\``,
    what: category.startsWith("opaque ") ? category.slice("opaque ".length) : `a ${category}`,
  });
}

export function storeElement(s: Specialiser, elements: Elements, position: Expr, value: Value): void {
  const { guard } = s;
  s.changed.add("form" in elements ? elements.slot : elements.root);
  const [category, other] = "form" in elements ? [] : categoriesOf(s, elements.column);
  const name = `\`${elements.name}\``;
  const table =
    "form" in elements ? elements : columnTable(elements.column, typeOfCategory(category) ?? "", elements.name);
  if (table.type === "" || other !== undefined)
    s.refuse("ELEMENTS", { name, what: "more than numbers or booleans, and is assigned" });
  if (table.form === "column" && !guard.pin(guard.step("writable", [table.slot]))) s.refuse("READ_ONLY", { name });

  const holdsAnything = table.type === "list" || category in NUMERIC_CATEGORIES;
  const single = s.flow.state.narrow(value);
  if (holdsAnything) storePlain(s, table, position, single);
  else
    store(
      s,
      table,
      position,
      table.type === "clamped"
        ? asElement(s, table.type, single)
        : asElement(s, table.type === "int64" ? "int64" : "float64", single),
    );
}

/** A plain array or object would hold anything as it is, but its column holds one type. */
function storePlain(s: Specialiser, table: Table, position: Expr, value: Value): void {
  const type = table.type === "bool" ? "boolean" : "number";
  const fits = (single: Single): boolean => single.kind === "scalar" && single.expr.type === type;
  const own = s.flow.state.optionsOf(value).find(option => fits(option.value))?.value;
  if (own?.kind !== "scalar") s.refuse("ASSIGNS", { name: `\`${table.name}\``, what: kindInWords(value) });
  checkOrResume(s, s.flow.state.whether(value, fits));
  store(s, table, position, type === "boolean" ? select(own.expr, constant(1), constant(0)) : exprOf(own));
}

function store(s: Specialiser, table: Table, position: Expr, value: Expr): void {
  s.flow.emit({ kind: "store", access: accessOf(s, table, position, true), value });
}
