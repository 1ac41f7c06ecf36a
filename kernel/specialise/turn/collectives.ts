// A turn's collectives. The kernel works out their operands and yields; the runtime makes the call.
import { TURN_COLLECTIVES } from "../../../runtime/compiled/turn";
import type { CollectiveName, Operand } from "../../../runtime/compiled/turn";
import type { Recipe, Slot } from "../../../runtime/compiled/variant";
import { binary, constant, numberIn, read } from "../../ir/build";
import type { Expr } from "../../ir/nodes";
import { valueAt } from "../captured";
import { movingHeader } from "../constructs";
import { recipeOf } from "../faults";
import { Unroll } from "../invariants";
import { isList, itemsOf, makeList } from "../lists";
import { getNamed, keysOf, makeObject, setCell } from "../objects";
import type { Specialiser } from "../specialiser";
import { UNDEFINED, listTypeOf, scalar } from "../values";
import type { Outer, Section, Single, Value } from "../values";

/** Options hold lists, which may hold lists. */
const DEEPEST = 3;

export function callCollective(
  s: Specialiser,
  names: Slot,
  callee: Single,
  given: readonly Value[],
): Value | undefined {
  const { guard, flow, program } = s;
  if (callee.kind !== "outer" || callee.trait !== "function" || s.level !== 0) return undefined;
  const step = guard.step("inquiry", [names, callee.slot], "get");
  // Any other function is told by its description.
  if (guard.trait(step) !== "string") return void guard.used.pop();
  const name = guard.pin(step) as CollectiveName;
  if (s.loops[0]?.unrolls === "freely") throw new Unroll(s.loops[0], true);
  if (s.loops.length > 0) s.refuse("TURN", { what: "a collective in an inner loop" });

  const operands = given.map(operand => asData(s, operand, 0));
  const gives = TURN_COLLECTIVES[name];
  if (gives === "number" && name !== "count" && !operands.slice(0, name === "dotProduct" ? 2 : 1).every(holdsNumbers))
    s.refuse("BUILTIN", { name: `\`${name}\`` });
  const values: Expr[] = [];
  const recipe = (value: Value): Recipe => recipeOf(s, value, expr => ["result", values.push(expr) - 1, expr.type]);
  const operandOf = (value: Value): Operand =>
    value.kind === "section"
      ? ["section", guard.use(value.array.slot), value.subscripts.map(parts => parts.map(part => recipe(scalar(part))))]
      : recipe(value);
  const call = { kind: "collective", name, operands: operands.map(operandOf) } as const;
  const variable = program.variable(name, "number");
  flow.emit({ kind: "yield", fault: program.faults.push({ ...call, ...s.place, values: [] }) - 1, values, variable });
  if (gives === "nothing") return UNDEFINED;
  return scalar(gives === "number" ? read(variable) : binary("!==", read(variable), constant(0)));
}

function holdsNumbers(value: Value): boolean {
  if (value.kind === "scalar") return value.expr.type === "number";
  const array = value.kind === "section" ? value.array : value;
  return "trait" in array && /^array (?!int64|bool)/.test(array.trait);
}

/** A copy that the collective can read without running any of the program's code, or missing a change that the kernel has made. */
function asData(s: Specialiser, whole: Value, depth: number): Value {
  const value = s.flow.state.narrow(whole);
  const inner = (part: Value): Value => asData(s, part, depth + 1);
  if (value.kind === "known" || (value.kind === "scalar" && value.expr.type !== "bigint")) return value;
  const array = value.kind === "section" && depth === 0 ? value.array : value;
  if ("trait" in array && /^array (?!object)/.test(array.trait)) return value;
  if (value.kind !== "choice" && depth < DEEPEST) {
    if (isList(value) && listTypeOf(value) === "list") return makeList(s, itemsOf(s, value).map(inner));
    if (isPlain(s, value)) {
      const copy = makeObject(s);
      for (const key of keysOf(s, value)) setCell(s, copy, key, inner(getNamed(s, value, key)));
      return copy;
    }
  }
  return s.refuse("TURN", { what: "a collective on more than numbers" });
}

function isPlain({ guard }: Specialiser, value: Single): boolean {
  if (value.kind === "made") return value.type === "object" && value.prototype === undefined;
  return value.kind === "outer" && value.trait === "object" && guard.pin(guard.step("plain", [value.slot])) === true;
}

/** It fails where `section` would. */
export function movingSection(s: Specialiser, array: Outer, given: readonly Value[]): Section {
  const { guard, flow } = s;
  if (given.length !== Number(array.trait.split(" ")[2])) s.refuse("SUBSCRIPT");
  const subscripts = given.map((whole, d): Expr[] => {
    const subscript = flow.state.narrow(whole);
    if (subscript.kind === "known" && subscript.value === ":") return [];
    const range = valueAt(s, guard.step("inquiry", [array.slot, guard.constant(d)], "rng"), array.name) as Outer;
    if (subscript.kind === "scalar") return [movingHeader(s, range, [subscript], "at").first];
    const items =
      subscript.kind !== "choice" && isList(subscript) && listTypeOf(subscript) === "list" ? itemsOf(s, subscript) : [];
    if (items.length !== 2 && items.length !== 3) s.refuse("SUBSCRIPT");
    const { first, last, step } = movingHeader(s, range, items, "triplet");
    if (!Number.isSafeInteger(numberIn(step)) || numberIn(step) === 0) s.refuse("SUBSCRIPT");
    return [first, last, step];
  });
  return { kind: "section", birth: flow.now(), array, subscripts };
}
