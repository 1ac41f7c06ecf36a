import type ts from "typescript";
import { field, literal } from "../../nests/invariant";
import { constant, read } from "../build";
import type { Expr } from "../nodes";
import { bind, invariantBinding } from "./binding";
import { tableOf, valueOf } from "./captured";
import { unsupported } from "./lowering";
import type { Lowering } from "./lowering";

/** A loop over an array literal is unrolled; one over a captured array of numbers, or of rows, counts through it. */
export function lowerForOf(lowering: Lowering, node: ts.ForOfStatement, lowerBody: () => void): void {
  const { ts, checker } = lowering.context;
  const { initializer } = node;
  const list = lowering.invariant(node.expression);
  const isList = list !== undefined && checker.getTypeAtLocation(node.expression).getNumberIndexType() !== undefined;
  if (
    !isList ||
    node.awaitModifier ||
    !ts.isVariableDeclarationList(initializer) ||
    !(initializer.flags & ts.NodeFlags.BlockScoped)
  )
    throw unsupported(node);
  const [{ name }] = initializer.declarations;
  if (list.kind === "list") {
    lowering.copies *= list.elements.length || 1;
    for (const element of list.elements) {
      bind(lowering, name, invariantBinding(lowering, element, name));
      lowerBody();
    }
    lowering.copies /= list.elements.length || 1;
    return;
  }

  const counter = lowering.program.variable("position", "number");
  const table = tableOf(lowering, list, ts.isArrayBindingPattern(name) ? 2 : 1);
  const take = (target: ts.BindingName, row: Expr, column: Expr): void => {
    if (lowering.scalarType(target) !== "number") throw unsupported(target, "is not a number");
    bind(lowering, target, {
      kind: "value",
      value: lowering.keep({ kind: "element", type: "number", table, row, column }, target.getText()),
    });
  };
  const [body] = lowering.capture(() => {
    if (!ts.isArrayBindingPattern(name)) take(name, constant(0), read(counter));
    else
      name.elements.forEach((element, column) => {
        if (!ts.isBindingElement(element) || element.initializer || element.dotDotDotToken) throw unsupported(name);
        take(element.name, read(counter), constant(column));
      });
    lowerBody();
  });
  const limit = valueOf(lowering, field(list, literal("length"), false), "number");
  lowering.emit({ kind: "count", counter, first: constant(0), test: "<", limit, step: constant(1), body });
}
