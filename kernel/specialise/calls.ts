// Calls, which are all inlined.
import type { Described, Source } from "../../runtime/compiled/description";
import type { Slot } from "../../runtime/compiled/variant";
import { callBuiltin, constructBuiltin } from "./builtins";
import { valueAt } from "./captured";
import { runCommands } from "./commands";
import { checkOrResume } from "./faults";
import { FALSE } from "../ir/build";
import { makeList } from "./lists";
import { makeObject, outerField } from "./objects";
import { bind } from "./patterns";
import type { Specialiser } from "./specialiser";
import { evaluate } from "./terms";
import { UNDEFINED, isNullish } from "./values";
import type { Closure, Outer, Single, Value } from "./values";

/** The variable that holds `this`. */
export const THIS = -1;
/** Recursion that ends on what is known before the loop is inlined this deep. */
const DEEPEST_RECURSION = 16;

const sources = new Map<string, Source>();

/** The function that a step's `Described` is of. */
export function describedClosure(s: Specialiser, described: Slot): Closure | undefined {
  if (!s.guard.trait(described).startsWith("described ")) return undefined;
  const { id, text } = (s.guard.values[described] as Described).describe();
  if (!sources.has(id)) sources.set(id, JSON.parse(text) as Source);
  const source = sources.get(id)!;
  return { kind: "closure", birth: 0, code: source.code, unit: { source, described }, scope: undefined };
}

function closureOf(s: Specialiser, callee: Single): Closure {
  if (callee.kind === "closure") return callee;
  // The library will say what is not a function.
  if (isNullish(callee) && s.flow.state.truths.size > 0) checkOrResume(s, FALSE);
  if (callee.kind !== "outer" || callee.trait !== "function")
    s.refuse("NOT_CALLABLE", { name: callee.kind === "outer" ? `\`${callee.name}\`` : s.quote() });
  return (
    describedClosure(s, s.guard.step("description", [callee.slot])) ??
    s.refuse("UNDESCRIBED", { name: `\`${callee.name}\`` })
  );
}

const isClass = ({ code }: Closure): boolean => code.form === "class" || code.form === "subclass";

export function callValue(
  s: Specialiser,
  callee: Value,
  receiver: Value,
  operands: readonly Value[],
  site: object = s.term ?? s,
): Value {
  return s.flow.split(callee, single => {
    if (single.kind === "builtin") return callBuiltin(s, single, receiver, operands, site);
    const answer = s.turn?.collective(single, operands);
    if (answer !== undefined) return answer;
    const closure = closureOf(s, single);
    return isClass(closure) ? s.refuse("NOT_CALLABLE", { name: s.quote() }) : invoke(s, closure, receiver, operands);
  });
}

export function construct(s: Specialiser, callee: Value, operands: readonly Value[], site: object): Value {
  return s.flow.split(callee, single => {
    if (single.kind === "builtin") return constructBuiltin(s, single, operands, site);
    const prototype =
      single.kind === "outer" && isClass(closureOf(s, single)) ? outerField(s, single, "prototype", single) : undefined;
    const made = prototype?.kind === "outer" ? makeObject(s, prototype) : s.refuse("NOT_CALLABLE", { name: s.quote() });
    initialise(s, single as Outer, made, operands);
    return made;
  });
}

/** Runs the constructor of a class on an object. */
export function initialise(s: Specialiser, type: Single, object: Value, operands: readonly Value[]): void {
  const closure = closureOf(s, type);
  if (!isClass(closure)) s.refuse("NOT_CALLABLE", { name: s.quote() });
  const result = invoke(s, closure, object, operands);
  if (result.kind !== "known" && result !== object)
    s.refuse("SYNTAX", { what: "a constructor that returns another object" });
}

/** What `super` stands for: the class's parent, or that of its prototype. */
export function parentOf(s: Specialiser, link: number, ofClass: boolean): Single {
  const { guard } = s;
  const type = guard.step("link", [s.call.closure.unit.described], link);
  return valueAt(
    s,
    guard.step("prototype", [ofClass ? type : guard.step("field", [type, guard.constant("prototype")])]),
    "super",
  );
}

function invoke(s: Specialiser, closure: Closure, receiver: Value, operands: readonly Value[]): Value {
  const { code } = closure;
  const { line, term } = s;
  if (s.calls.filter(call => call.closure.code === code).length >= DEEPEST_RECURSION)
    s.refuse("RECURSIVE", { name: code.name ? `\`${code.name}\`` : "a function" });
  // The usual function returns only at its end, and needs no jump.
  const last = code.body.at(-1);
  const final = last?.[0] === "return" ? last : undefined;
  return s.flow.block(exit => {
    s.calls.push({ closure, exit, jumps: [], scope: { cells: new Map(), parent: closure.scope } });
    try {
      s.line = code.line;
      if (code.form !== "arrow") s.declare(THIS, receiver);
      for (const variable of code.hoisted) s.declare(variable, UNDEFINED);
      code.parameters.forEach((parameter, k) => {
        if (parameter[0] === "spread") bind(s, parameter[1], makeList(s, operands.slice(k)), true);
        else bind(s, parameter, operands[k] ?? UNDEFINED, true);
      });
      runCommands(s, final ? code.body.slice(0, -1) : code.body);
      if (final === undefined) return UNDEFINED;
      s.line = final[1];
      return evaluate(s, final[2]);
    } finally {
      s.calls.pop();
      s.line = line;
      s.term = term;
    }
  });
}
