// Values from outside the nest: variables and fields, read or assigned.
import type { Stability, Target } from "../../runtime/compiled/description";
import type { Slot, Step, Type } from "../../runtime/compiled/variant";
import { integers } from "../ir/bounds";
import { constant, read } from "../ir/build";
import type { Expr } from "../ir/nodes";
import { Home, widen } from "./home";
import { kindInWords } from "./specialiser";
import type { Kept, Specialiser, Written } from "./specialiser";
import { primitive, scalar } from "./values";
import type { Outer, Single, Value } from "./values";

const LONGEST_NAME = 60;
/** Bigints are taken to lie in the first of these that has their present value: see `Step.bounds`. */
const BIGINT_BITS = [
  [0, 63],
  [63, 63],
  [0, 64],
] as const;

/** What a step gives. */
export function valueAt(s: Specialiser, at: Slot, fullName: string, stability: Stability = "constant"): Single {
  const { guard } = s;
  const slot = guard.canonical(at);
  const { trait, pinned } = guard.steps[slot];
  const name = fullName.length > LONGEST_NAME ? `…${fullName.slice(-LONGEST_NAME)}` : fullName;
  if (trait === "throws") s.refuse("THROWS", { name: `\`${name}\`` });
  if (trait.startsWith("builtin ")) return { kind: "builtin", name: trait.slice("builtin ".length), slot };
  if (trait === "undefined" || trait === "null") return primitive(guard.values[slot]);
  if (trait !== "number" && trait !== "boolean" && trait !== "bigint" && trait !== "string")
    return { kind: "outer", slot, trait, name };
  const isCompiledIn =
    pinned !== undefined || stability === "literal" || trait === "string" || (trait === "boolean" && !s.request.wary);
  return isCompiledIn ? primitive(guard.pin(slot)) : scalar(parameterAt(s, slot, name));
}

function parameterAt(s: Specialiser, slot: Slot, name: string): Expr {
  const { program, guard } = s;
  const step = guard.steps[slot];
  const value = guard.values[slot];
  if (typeof value === "bigint") {
    step.bounds = BIGINT_BITS.find(
      ([below, above]) => value >= (below === 0 ? 0n : -(2n ** 63n)) && value < 2n ** BigInt(above),
    );
    if (step.bounds === undefined) return constant(guard.pin(slot) as bigint);
  }
  let index = program.scalars.findIndex(({ input }) => input === slot);
  if (index < 0) index = program.scalars.push({ input: slot, type: step.trait as Type }) - 1;
  const variable = program.parameter({ area: "scalars", index, cell: 0 }, name, step.trait as Type);
  if (step.bounds !== undefined)
    variable.bounds =
      typeof value === "bigint"
        ? integers(step.bounds[0] && -(2 ** 63), 2 ** step.bounds[1])
        : integers(...step.bounds);
  s.invariants.set(variable, slot);
  return read(variable);
}

/** The same for a length, an extent or an index, which is nearly always a small integer. */
export function countAt(s: Specialiser, slot: Slot, name: string, low = 0): Single {
  if (s.guard.trait(slot) === "number") s.guard.bound(slot, low, 2 ** 31 - 1);
  return valueAt(s, slot, name);
}

function keep(s: Specialiser, written: Written, slot: Slot, name: string): Kept {
  if (written.isSwapped && !s.kept.has(written)) s.kept.set(written, s.turn!.swaps.keep(valueAt(s, slot, name), slot));
  if (!s.kept.has(written)) {
    const { flow, guard } = s;
    const initial = guard.trait(slot) === "boolean" ? scalar(parameterAt(s, slot, name)) : valueAt(s, slot, name);
    const room = [...written.room];
    widen(room, flow.state, initial);
    const home = new Home(s.program, name, room);
    s.prologue.push(...home.declare(), ...home.store(flow.state, initial));
    s.kept.set(written, { cell: { name, birth: 0, initial, home, writes: 0 } });
  }
  return s.kept.get(written)!;
}

function assign(
  s: Specialiser,
  found: Written | undefined,
  fresh: Omit<Written, "room">,
  slot: Slot,
  name: string,
  sink: Kept["sink"],
  assigned: Value,
): void {
  const { flow } = s;
  const value = flow.settle(assigned, name);
  const isSwapped = s.turn !== undefined && (found === undefined ? value.kind === "outer" : found.isSwapped);
  const odd = flow.state
    .optionsOf(value)
    .find(option => option.value.kind !== "scalar" && option.value.kind !== "known");
  if (odd !== undefined && !isSwapped) s.refuse("ASSIGNS", { name: `\`${name}\``, what: kindInWords(odd.value) });
  const written = found ?? { ...fresh, room: [], isSwapped };
  if (found === undefined) s.hindsight.written.push(written);
  if (isSwapped ? found === undefined : widen(written.room, flow.state, value)) s.stale = true;
  const kept = keep(s, written, slot, name);
  kept.sink = sink;
  if (isSwapped) s.turn!.swaps.store(kept, value);
  else flow.emit(...kept.cell.home!.store(flow.state, value));
  flow.set(kept.cell, value);
}

const writtenField = (s: Specialiser, object: Outer, key: string): Written | undefined =>
  s.hindsight.written.find(written => written.key === key && written.owner === s.guard.values[object.slot]);

/** A field that has no getter, given the step that reads it. */
export function readField(s: Specialiser, object: Outer, key: string, slot: Slot, name: string): Value {
  const written = writtenField(s, object, key);
  // A module's namespace shows its variables as fields.
  if (written === undefined && s.hindsight.written.some(other => other.name === key)) return readVariable(s, slot, key);
  return written === undefined ? valueAt(s, slot, name) : s.flow.get(keep(s, written, slot, name).cell);
}

export function writeField(
  s: Specialiser,
  object: Outer,
  key: string,
  slot: Slot,
  name: string,
  sink: Kept["sink"],
  value: Value,
): void {
  assign(s, writtenField(s, object, key), { owner: s.guard.values[object.slot], key }, slot, name, sink, value);
}

/** Closures may share a variable or have one each, and only trying tells which. */
function writtenVariable(s: Specialiser, slot: Slot): Written | undefined {
  const { steps, values, inspector } = s.guard;
  const { operation, operands, detail } = steps[slot];
  return s.hindsight.written.find(({ owner, read, write }) => {
    if (write === undefined) return false;
    if (operation === "link" && owner === values[operands[0]] && read === detail) return true;
    const extended = [...values, owner];
    const step = (operation: Step["operation"], detail: number | undefined, ...operands: Slot[]): unknown =>
      inspector.perform({ operation, operands, detail, trait: "" }, extended, steps);
    extended.push(step("link", read, values.length));
    return step("aliased", write, values.length, slot, values.length + 1) === true;
  });
}

function readVariable(s: Specialiser, slot: Slot, name: string): Value {
  if (!s.variables.has(slot)) s.variables.set(slot, writtenVariable(s, slot));
  const written = s.variables.get(slot);
  return written === undefined ? valueAt(s, slot, name) : s.flow.get(keep(s, written, slot, name).cell);
}

type OuterTerm = Target & readonly ["outer", ...unknown[]];

export function readOuter(s: Specialiser, [, name, link, , stability]: OuterTerm): Value {
  const slot = s.guard.step("link", [s.call.closure.unit.described], link);
  // All typed arrays share one `from`, and the name tells whose this is.
  if (s.guard.trait(slot).startsWith("builtin typed."))
    return {
      kind: "builtin",
      name: `typed:${name.replace("Uint8Clamped", "clamped").replace("Big", "").replace("Array", "").toLowerCase()}`,
      slot,
    };
  return stability === "variable" ? readVariable(s, slot, name) : valueAt(s, slot, name, stability);
}

export function writeOuter(s: Specialiser, [, name, read, write, stability]: OuterTerm, value: Value): void {
  const { described } = s.call.closure.unit;
  const slot = s.guard.step("link", [described], read);
  if (write < 0 || stability !== "variable") s.refuse("READ_ONLY", { name: `\`${name}\`` });
  const found = s.variables.get(slot) ?? writtenVariable(s, slot);
  assign(
    s,
    found,
    { owner: s.guard.values[described], name, read, write },
    slot,
    name,
    { target: described, key: write, reader: slot },
    value,
  );
  s.variables.set(slot, found ?? s.hindsight.written.at(-1));
}
