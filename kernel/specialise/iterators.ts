// What a `for…of` runs over. An array's iterators are known only here, where nothing else can keep or advance them.
import type { Term } from "../../runtime/compiled/description";
import type { Expr } from "../ir/nodes";
import { callValue } from "./calls";
import { makeList } from "./lists";
import type { Specialiser } from "./specialiser";
import { evaluate, evaluateMember } from "./terms";
import { scalar } from "./values";
import type { Value } from "./values";

interface Iteration {
  readonly source: Value;
  yields(item: Value, index: Expr): Value;
}

export function iterationOf(s: Specialiser, term: Term): Iteration {
  const itemsOf = (source: Value): Iteration => ({ source, yields: item => item });
  if (term[0] !== "call" || term[2][0] !== "get" || term[3].length > 0) return itemsOf(evaluate(s, term));
  const { object, value } = evaluateMember(s, term[2]);
  switch (value.kind === "builtin" && value.name) {
    case "Array.prototype.entries":
      return { source: object, yields: (item, index) => makeList(s, [scalar(index), item]) };
    case "Array.prototype.keys":
      return { source: object, yields: (_, index) => scalar(index) };
    case "Array.prototype.values":
      return itemsOf(object);
    default:
      s.line = term[1];
      s.term = term;
      return itemsOf(callValue(s, value, object, [], term));
  }
}
