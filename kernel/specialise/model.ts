// hpts's own objects: locations, ranges and distributed arrays.
import type { Subscript } from "../../runtime/compiled/site";
import type { KernelReference, Slot } from "../../runtime/compiled/variant";
import type { BinaryDType } from "../../runtime/memory/dtype";
import { TRUE, constant, dimensionParameter, numberIn, plus, select, unary } from "../ir/build";
import type { Access, Expr } from "../ir/nodes";
import { countAt, valueAt } from "./captured";
import { movingHeader } from "./constructs";
import { asIndex, indexWithin, numeric, truthy } from "./conversions";
import { check } from "./faults";
import { slotOfValue } from "./invariants";
import { cellLengthOf, ownPaceOf } from "./paces";
import type { Specialiser } from "./specialiser";
import { load, loadTable } from "./tables";
import { UNDEFINED, exprOf, known, scalar } from "./values";
import type { Item, Outer, Scalar, Shifted, Single, Value } from "./values";

/** By the first word of a trait. Those that do not access or loop depend only on their operands. */
const METHODS: Readonly<Record<string, readonly string[]>> = {
  array: ["at", "set", "rng", "section", "grp"],
  range: ["overall", "for", "sub", "size", "dim", "crd"],
  header: ["overall"],
  location: ["plus", "minus"],
  group: ["dim", "size", "member"],
};

const kindOf = (value: Single): string =>
  value.kind === "outer" || value.kind === "item"
    ? value.trait.split(" ")[0]
    : value.kind === "moving"
      ? "header"
      : value.kind;

/** Undefined for an object that is not one of hpts's. */
export function modelProperty(s: Specialiser, object: Single, key: string): Value | undefined {
  const kind = kindOf(object);
  if (!Object.hasOwn(METHODS, kind)) return undefined;
  if (METHODS[kind].includes(key)) return { kind: "builtin", name: `${kind}.${key}` };
  if (kind === "location" && key === "index") {
    const { binder, shift } = locationOf(s, object)!;
    return scalar(plus(binder.index(), shift));
  }
  if (kind !== "array" || (key !== "shape" && key !== "dtype")) return s.refuse("BUILTIN", { name: `\`${key}\`` });
  const { trait, name } = object as Outer | Item;
  return key === "dtype"
    ? known(trait.split(" ")[1])
    : valueAt(s, s.guard.step("own", [representative(s, object as Outer | Item)], key), `${name}.${key}`);
}

/** The arrays of a column are all laid out as its first is. */
const representative = (s: Specialiser, array: Outer | Item): Slot =>
  array.kind === "outer" ? array.slot : s.guard.step("first", [array.column]);

export function locationOf(s: Specialiser, value: Single): Shifted | undefined {
  if (value.kind !== "outer" || value.trait !== "location") return value.kind === "location" ? value : undefined;
  const { slot, name } = value;
  const index = (): Expr =>
    exprOf(countAt(s, s.guard.step("own", [slot], "index"), `${name}.index`, -(2 ** 31)) as Scalar);
  if (!s.binders.has(slot)) s.binders.set(slot, { location: slot, index });
  return { kind: "location", birth: 0, binder: s.binders.get(slot)!, shift: constant(0) };
}

/** A method of an array, range, group or location, other than `overall`. */
export function callModelMethod(s: Specialiser, name: string, receiver: Single, operands: readonly Value[]): Value {
  const [kind, method] = name.split(".");
  if (kindOf(receiver) !== kind) s.refuse("BUILTIN", { name: `\`${method}\`` });
  if (method === "at" || method === "set") return access(s, receiver as Outer | Item, operands, method === "set", []);
  if (kind === "location") return shift(s, locationOf(s, receiver)!, operands[0] ?? UNDEFINED, method === "plus");

  const object = receiver as Outer | Item;
  const slots = operands.map(operand => slotOfValue(s, s.flow.state.narrow(operand)));
  if (!slots.every(slot => slot !== undefined) || (object.kind === "item" && method === "section")) {
    if (method === "for") return movingHeader(s, object as Outer, operands, "triplet");
    return s.turn?.section(method, object, operands) ?? s.refuse("MOVING");
  }
  return countAt(
    s,
    s.guard.step("inquiry", [representative(s, object), ...slots], method),
    `${object.name}.${method}(${operands.length === 0 ? "" : "…"})`,
  );
}

function shift(s: Specialiser, location: Shifted, by: Value, forwards: boolean): Shifted {
  const distance = asIndex(s, by) ?? s.refuse("SUBSCRIPT");
  check(
    s,
    indexWithin(distance, constant(Number.MIN_SAFE_INTEGER), constant(Number.MAX_SAFE_INTEGER)),
    { kind: "fraction" },
    [by],
  );
  return { ...location, shift: plus(location.shift, forwards ? distance.expr : unary("negate", distance.expr)) };
}

/** `a.at(…)` or `a.set(…)`. `chosen` has the subscripts that are settled as being of one kind. */
function access(
  s: Specialiser,
  array: Outer | Item,
  operands: readonly Value[],
  storing: boolean,
  chosen: readonly Value[],
): Value {
  const [, dtype, rank] = array.trait.split(" ") as [string, BinaryDType | "object", string];
  if (dtype === "object") s.refuse("OBJECTS", { name: `\`${array.name}\`` });
  if (operands.length !== Number(rank) + Number(storing)) s.refuse("SUBSCRIPT");
  if (chosen.length < Number(rank)) {
    const next = operands[chosen.length];
    const goOn = (subscript: Value): Value => access(s, array, operands, storing, [...chosen, subscript]);
    return asIndex(s, next) === undefined ? s.flow.split(next, goOn) : goOn(next);
  }
  const located = locate(s, array, dtype, chosen, storing);
  if (!storing) return scalar(load(s, located, array.name));
  const given = operands[operands.length - 1];
  const value = dtype === "bool" ? select(truthy(s, given), constant(1), constant(0)) : exprOf(numeric(s, given));
  if ((value.type === "bigint") !== (dtype === "int64")) s.refuse("SUBSCRIPT");
  s.flow.emit({ kind: "store", access: located, value });
  return UNDEFINED;
}

function locate(
  s: Specialiser,
  array: Outer | Item,
  dtype: BinaryDType,
  subscripts: readonly Value[],
  storing: boolean,
): Access {
  const { program } = s;
  const locations = subscripts.map(subscript => (subscript.kind === "choice" ? undefined : locationOf(s, subscript)));
  const offsets = subscripts.map((subscript, d) =>
    locations[d] ? s.flow.settle(scalar(locations[d].shift)) : (asIndex(s, subscript) ?? s.refuse("SUBSCRIPT")),
  );
  const shifts = offsets.map((offset, d) => locations[d] && numberIn(offset.expr));
  const own = locations.map((location, d): Subscript => ({
    level: location?.binder.level,
    location: location?.binder.location,
    shifts: [shifts[d] ?? 0, shifts[d] ?? 0],
  }));
  const member =
    array.kind === "item"
      ? [
          loadTable(
            s,
            { slot: s.guard.step("distances", [array.column]), form: "column", type: "int32", name: array.name },
            array.position,
          ),
        ]
      : [];
  const reference = referenceTo(
    s,
    array,
    dtype,
    [...member.map((): Subscript => ({ shifts: [0, 0] })), ...own],
    storing,
  );
  if (array.kind === "outer" && own.length > 1 && !locations.at(-1) && numberIn(offsets.at(-1)!.expr) !== undefined)
    program.references[reference].cellLength = cellLengthOf(s, array.slot, own.at(-2)!);

  offsets.forEach((offset, d) => {
    const dimension = member.length + d;
    const bound = (name: "low" | "high"): Expr => dimensionParameter(program, reference, dimension, name);
    const valid =
      shifts[d] === undefined ? indexWithin(offset, locations[d] ? bound("low") : constant(0), bound("high")) : TRUE;
    check(s, valid, { kind: locations[d] ? "shift" : "index", reference, dimension }, [
      locations[d] ? offset : subscripts[d],
    ]);
  });
  return {
    reference,
    dtype,
    offsets: [...member, ...offsets.map(offset => offset.expr)],
    safe: member.length === 0 && !shifts.includes(undefined),
  };
}

function referenceTo(
  s: Specialiser,
  array: Outer | Item,
  dtype: BinaryDType,
  subscripts: readonly Subscript[],
  written: boolean,
): number {
  const { references } = s.program;
  const slot = s.guard.use(array.kind === "outer" ? array.slot : array.column);
  const matches = (other: KernelReference): boolean =>
    other.array === slot &&
    other.nest === s.turn?.nest &&
    other.subscripts.every(
      ({ level, location }, d) => level === subscripts[d].level && location === subscripts[d].location,
    );
  if (!references.some(matches))
    references.push({
      array: slot,
      dtypes: [dtype],
      subscripts,
      within: [],
      written,
      name: array.name,
      nest: s.turn?.nest,
      form: array.kind === "outer" ? "array" : "family",
      pace: array.kind === "outer" ? ownPaceOf(s, slot, subscripts.at(-1)?.level) : undefined,
    });
  const position = references.findIndex(matches);
  const reference = references[position];
  reference.written ||= written;
  if (!reference.within.includes(s.level)) reference.within.push(s.level);
  reference.subscripts.forEach((subscript, d) => {
    subscript.shifts = [
      Math.min(subscript.shifts[0], subscripts[d].shifts[0]) + 0,
      Math.max(subscript.shifts[1], subscripts[d].shifts[1]) + 0,
    ];
  });
  return position;
}
