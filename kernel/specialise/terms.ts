// Expressions.
import { valueOfLiteral } from "../../runtime/compiled/description";
import type { Pattern, Target, Term } from "../../runtime/compiled/description";
import { constant, not } from "../ir/build";
import type { Expr } from "../ir/nodes";
import { THIS, callValue, construct, initialise, parentOf } from "./calls";
import { readOuter } from "./captured";
import { numeric, truthy } from "./conversions";
import { asList, itemsOf, makeList } from "./lists";
import { getPrivate, getProperty, keyIn, makeObject, outerField, setCell, spreadInto } from "./objects";
import { BLOCKED } from "./obstacles";
import { applyBinary, applyUnary, arithmetic, concatenate } from "./operators";
import { assignableOf, bind } from "./patterns";
import type { Specialiser } from "./specialiser";
import { UNDEFINED, UNKNOWN, isNullish, primitive, scalar } from "./values";
import type { Outer, Value } from "./values";

const SHORT_CIRCUITS = new Set(["&&", "||", "??"]);

export function readLocal(s: Specialiser, variable: number): Value {
  const cell =
    s.cellOf(variable) ??
    s.refuse("SYNTAX", {
      what: `${s.quote(variable === THIS ? ["this"] : ["local", variable])} before its declaration`,
    });
  const value = s.flow.get(cell);
  if (s.flow.state.optionsOf(value).some(option => option.value === UNKNOWN)) throw BLOCKED;
  return value;
}

export function evaluate(s: Specialiser, term: Term): Value {
  const { flow } = s;
  s.tick();
  switch (term[0]) {
    case "local":
      return readLocal(s, term[1]);
    case "this":
      return readLocal(s, THIS);
    case "outer":
      return readOuter(s, term);
    case "get":
    case "private":
      return evaluateMember(s, term).value;
    case "call":
    case "new":
      return evaluateCall(s, term);
    case "function":
      return { kind: "closure", birth: flow.now(), code: term[1], unit: s.call.closure.unit, scope: s.call.scope };
    case "array":
      return makeList(s, evaluateAll(s, term[1]));
    case "object":
      return evaluateObject(s, term[1]);
    case "template":
      return concatenate(s, evaluateAll(s, term[1]));
    case "unary": {
      const operand = evaluate(s, term[2]);
      s.term = term;
      return applyUnary(s, term[1], operand);
    }
    case "binary":
      return operate(s, term, term[1], evaluate(s, term[2]), () => evaluate(s, term[3]));
    case "choose":
      return s.branch(
        truthy(s, evaluate(s, term[1])),
        () => evaluate(s, term[2]),
        () => evaluate(s, term[3]),
      );
    case "assign":
      return evaluateAssignment(s, term, term[1], term[2], term[3]);
    case "update": {
      const target = assignableOf(s, term[3]);
      const before = flow.settle(numeric(s, target.get()));
      const after = flow.settle(
        arithmetic(s, term[1][0], before, scalar(constant(before.expr.type === "bigint" ? 1n : 1))),
      );
      target.set(after);
      return term[2] ? after : before;
    }
    case "chain":
      return inChain(s, () => evaluate(s, term[1]));
    case "optional":
      return unlessNullish(s, evaluate(s, term[1]));
    case "unknown":
      s.line = term[1];
      return s.refuse("SYNTAX", { what: term[2] });
    case "super":
    case "spread":
      return s.refuse("SYNTAX", { what: `${term[0]} in an unusual place` });
    default:
      return primitive(valueOfLiteral(term));
  }
}

function inChain(s: Specialiser, body: () => Value): Value {
  const { call } = s;
  const outer = call.chain;
  try {
    return s.flow.block(exit => {
      call.chain = exit;
      return body();
    });
  } finally {
    call.chain = outer;
  }
}

function unlessNullish(s: Specialiser, value: Value): Value {
  const { flow } = s;
  return flow.branch(
    flow.state.whether(value, isNullish),
    () => flow.jump(s.call.chain!),
    () => value,
  );
}

function evaluateAll(s: Specialiser, terms: readonly Term[]): Value[] {
  return terms.flatMap(term => {
    if (term[0] !== "spread") return s.flow.settle(evaluate(s, term));
    const list = evaluate(s, term[1]);
    s.term = term[1];
    return itemsOf(s, asList(s, list.kind === "choice" ? s.refuse("LENGTH") : list));
  });
}

function evaluateObject(s: Specialiser, fields: readonly (readonly [Term | null, Term])[]): Value {
  const made = makeObject(s);
  for (const [key, term] of fields) {
    if (key === null) {
      spreadInto(s, made, evaluate(s, term));
      continue;
    }
    const name = keyIn(s, evaluate(s, key));
    const value = evaluate(s, term);
    if (made.cells.has(name)) setCell(s, made, name, value);
    else made.cells.set(name, s.flow.cell(name, value, made.birth));
  }
  return made;
}

/** A property, and the object that a call of it would have as `this`. */
export function evaluateMember(
  s: Specialiser,
  term: Target & readonly ["get" | "private", ...unknown[]],
): { object: Value; value: Value } {
  const [, line, owner] = term;
  const object = owner[0] === "super" ? readLocal(s, THIS) : evaluate(s, owner);
  const key = term[0] === "get" ? s.flow.settle(evaluate(s, term[3])) : UNDEFINED;
  s.line = line;
  s.term = term;
  if (term[0] === "private") return { object, value: getPrivate(s, object, term) };
  if (owner[0] !== "super") return { object, value: getProperty(s, object, key) };
  return {
    object,
    value: s.flow.split(object, receiver =>
      outerField(s, parentOf(s, owner[1], owner[2]) as Outer, keyIn(s, key), receiver),
    ),
  };
}

function evaluateCall(s: Specialiser, term: Term & readonly ["call" | "new", ...unknown[]]): Value {
  const [kind, line, written, operandTerms] = term;
  const callee = written[0] === "optional" ? written[1] : written;
  const finish = (receiver: Value, found: Value): Value => {
    const value = written[0] === "optional" ? unlessNullish(s, found) : found;
    const operands = evaluateAll(s, operandTerms);
    s.line = line;
    s.term = term;
    if (callee[0] !== "super")
      return kind === "new" ? construct(s, value, operands, term) : callValue(s, value, receiver, operands, term);
    initialise(s, parentOf(s, callee[1], true), receiver, operands);
    return receiver;
  };
  if (callee[0] === "super") return finish(readLocal(s, THIS), UNDEFINED);
  if (callee[0] !== "get" && callee[0] !== "private") return finish(UNDEFINED, evaluate(s, callee));
  const { object, value } = evaluateMember(s, callee);
  return finish(object, value);
}

/** The condition under which `left && …` or the like goes on to its right side. */
function goesOn(s: Specialiser, operator: string, left: Value): Expr {
  return operator === "??"
    ? s.flow.state.whether(left, isNullish)
    : operator === "&&"
      ? truthy(s, left)
      : not(truthy(s, left));
}

function operate(s: Specialiser, term: Term, operator: string, first: Value, evaluateRight: () => Value): Value {
  const { flow } = s;
  if (operator === ",") return evaluateRight();
  if (SHORT_CIRCUITS.has(operator)) {
    const left = flow.settle(first);
    const isBoolean = left.kind === "scalar" && left.expr.type === "boolean" && operator !== "??";
    return s.branch(goesOn(s, operator, left), evaluateRight, () =>
      isBoolean ? scalar(constant(operator === "||")) : left,
    );
  }
  // A partial result is computed as soon as it can be, which frees the registers of its operands.
  const left = first.kind === "scalar" && !isLeaf(term[3] as Term) ? flow.settle(first) : first;
  const right = evaluateRight();
  s.term = term;
  return applyBinary(s, operator, left, right);
}

const isLeaf = ([kind]: Term): boolean => kind === "local" || kind === "number" || kind === "outer";

function evaluateAssignment(s: Specialiser, term: Term, operator: string, pattern: Pattern, right: Term): Value {
  const { flow } = s;
  if (pattern[0] === "items" || pattern[0] === "fields" || pattern[0] === "default" || pattern[0] === "spread") {
    const value = evaluate(s, right);
    bind(s, pattern, value, false);
    return value;
  }
  const target = assignableOf(s, pattern);
  const store = (result: Value): Value => {
    const value = flow.settle(result);
    target.set(value);
    return value;
  };
  if (operator === "") return store(evaluate(s, right));
  if (SHORT_CIRCUITS.has(operator)) return operate(s, term, operator, target.get(), () => store(evaluate(s, right)));
  return store(operate(s, term, operator, target.get(), () => evaluate(s, right)));
}
