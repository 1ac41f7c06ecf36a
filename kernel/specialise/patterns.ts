// Giving values to variables, properties and the patterns that take values apart.
import type { Pattern, Target } from "../../runtime/compiled/description";
import { constant } from "../ir/build";
import { readOuter, writeOuter } from "./captured";
import { asList, getItem, itemsOf, makeList } from "./lists";
import { getPrivate, getProperty, keyIn, makeObject, setPrivate, setProperty, spreadInto } from "./objects";
import type { Specialiser } from "./specialiser";
import { evaluate, readLocal } from "./terms";
import { scalar } from "./values";
import type { Value } from "./values";

/** Somewhere to read and assign, whose object and key have been evaluated. */
export interface Assignable {
  get(): Value;
  set(value: Value): void;
}

export function assignableOf(s: Specialiser, target: Target): Assignable {
  if (target[0] === "outer") return { get: () => readOuter(s, target), set: value => writeOuter(s, target, value) };
  if (target[0] === "local") {
    const cell = s.cellOf(target[1]) ?? s.refuse("SYNTAX", { what: `${s.quote(target)} before its declaration` });
    return { get: () => readLocal(s, target[1]), set: value => s.flow.set(cell, value) };
  }
  if (target[2][0] === "super") s.refuse("SYNTAX", { what: "an assignment through super" });
  const object = evaluate(s, target[2]);
  const key = target[0] === "get" ? s.flow.settle(evaluate(s, target[3])) : undefined;
  const here = <T>(act: () => T): T => {
    s.line = target[1];
    s.term = target;
    return act();
  };
  return {
    get: () => here(() => (target[0] === "private" ? getPrivate(s, object, target) : getProperty(s, object, key!))),
    set: value =>
      here(() =>
        target[0] === "private" ? setPrivate(s, object, target, value) : setProperty(s, object, key!, value),
      ),
  };
}

export function bind(s: Specialiser, pattern: Pattern, given: Value, declares: boolean): void {
  const { flow } = s;
  const value = flow.settle(given, pattern[0] === "local" ? s.call.closure.unit.source.names[pattern[1]] : undefined);
  switch (pattern[0]) {
    case "default": {
      const isAbsent = flow.state.whether(value, single => single.kind === "known" && single.value === undefined);
      return bind(
        s,
        pattern[1],
        s.branch(
          isAbsent,
          () => evaluate(s, pattern[2]),
          () => value,
        ),
        declares,
      );
    }
    case "items":
      return pattern[1].forEach((inner, k) => {
        if (inner === null) return;
        const item = flow.split(value, list =>
          inner[0] === "spread"
            ? makeList(s, itemsOf(s, asList(s, list)).slice(k))
            : getItem(s, asList(s, list), scalar(constant(k))),
        );
        bind(s, inner[0] === "spread" ? inner[1] : inner, item, declares);
      });
    case "fields": {
      const keys: Value[] = [];
      return pattern[1].forEach(([key, inner]) => {
        if (key !== null) return bind(s, inner, getProperty(s, value, keys[keys.push(evaluate(s, key)) - 1]), declares);
        const rest = makeObject(s);
        spreadInto(
          s,
          rest,
          value,
          keys.map(taken => keyIn(s, taken)),
        );
        bind(s, inner, rest, declares);
      });
    }
    case "spread":
      return s.refuse("SYNTAX", { what: "a rest element here" });
    default:
      return declares && pattern[0] === "local" ? s.declare(pattern[1], value) : assignableOf(s, pattern).set(value);
  }
}
