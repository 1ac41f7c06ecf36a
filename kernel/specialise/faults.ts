// Leaving the kernel early, with what the runtime needs to make the values that an error mentions.
import { literalOf } from "../../runtime/compiled/description";
import type { Fault, Recipe } from "../../runtime/compiled/variant";
import { boundsOf, isSigned } from "../ir/bounds";
import { booleanIn, not } from "../ir/build";
import type { Expr, Statement } from "../ir/nodes";
import { JUMPED } from "./flow";
import { kindInWords } from "./specialiser";
import type { Specialiser } from "./specialiser";
import { MISSING, exprOf, scalar } from "./values";
import type { Value } from "./values";

type Omitting<T, Key extends string> = T extends unknown ? Omit<T, Key> : never;
export type FaultKind = Omitting<Fault, "file" | "line" | "values">;

/** `result` gives the recipe for a value that the kernel computes. */
export function recipeOf(
  s: Specialiser,
  whole: Value,
  result: (expr: Expr) => Recipe,
  around: readonly Value[] = [],
): Recipe {
  const value = s.flow.state.narrow(whole);
  const inner = (part: Value): Recipe => recipeOf(s, part, result, [...around, value]);
  const computed = (expr: Expr): Recipe => (expr.kind === "constant" ? literalOf(expr.value) : result(expr));
  s.tick();
  if (value.kind === "scalar") return computed(exprOf(value));
  if (value.kind === "known") return literalOf(value.value);
  if ((value.kind === "outer" || value.kind === "builtin") && value.slot !== undefined)
    return ["slot", s.guard.use(value.slot)];
  if (value.kind === "item") return ["item", value.column, computed(value.position)];
  if (value.kind === "text") return ["text", value.parts.map(inner)];
  if (value.kind === "choice")
    return ["choice", value.options.map(option => [computed(option.when), inner(option.value)])];
  if (value.kind === "location") {
    const { level, location } = value.binder;
    return [
      "shifted",
      level === undefined ? ["slot", location!] : ["location", level, computed(value.binder.index())],
      computed(value.shift),
    ];
  }
  if (value.kind !== "made" || around.includes(value) || [...value.cells.keys()].some(key => key.startsWith("#")))
    s.refuse("MESSAGE", { what: kindInWords(value) });
  const fields = [...value.cells]
    .map(([key, cell]) => [key, s.flow.get(cell)] as const)
    .filter(([, field]) => field !== MISSING);
  const recipes = fields.map(([key, field]) => [key, inner(field)] as const);
  return value.type === "object" ? ["object", value.prototype?.slot ?? null, recipes] : ["list", value.type, recipes];
}

function failure(s: Specialiser, kind: FaultKind, values: readonly Value[]): Statement {
  const results: Expr[] = [];
  const recipes = values.map(value =>
    recipeOf(s, value, expr => {
      if (expr.type === "bigint" && !isSigned(boundsOf(expr))) s.refuse("BIGINT");
      return ["result", results.push(expr) - 1, expr.type];
    }),
  );
  return { kind: "fail", fault: s.program.faults.push({ ...kind, ...s.place, values: recipes }) - 1, values: results };
}

export function fail(s: Specialiser, kind: FaultKind, values: readonly Value[]): never {
  s.flow.emit(failure(s, kind, values));
  throw JUMPED;
}

export function check(s: Specialiser, valid: Expr, kind: FaultKind, values: readonly Value[]): void {
  const { flow } = s;
  const condition = flow.state.decide(valid);
  if (booleanIn(condition) === false) fail(s, kind, values);
  if (booleanIn(condition)) return;
  flow.emit({ kind: "if", condition: not(condition), yes: [failure(s, kind, values)], no: [] });
  flow.state.assume(condition, true);
}

/** Unless `valid` holds, the library takes over from the start of this iteration. */
export function checkOrResume(s: Specialiser, valid: Expr): void {
  check(
    s,
    valid,
    { kind: "resume" },
    s.iteration.map(index => scalar(index)),
  );
}
