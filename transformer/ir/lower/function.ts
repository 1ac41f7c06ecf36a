import type ts from "typescript";
import { someNode } from "../../nests/symbols";
import type { FunctionNode } from "../../nests/symbols";
import { read } from "../build";
import type { Expr, Label, Statement } from "../nodes";
import { flatten } from "../walk";
import { bind, bindingOf } from "./binding";
import { lowerEffect, lowerExpression, zeroOf } from "./expression";
import { unsupported } from "./lowering";
import type { Binding, Lowering } from "./lowering";
import { lowerStatements } from "./statement";

/** Inlines a loop body or a helper. Returns its value if that is `wanted`. */
export function lowerFunction(
  lowering: Lowering,
  node: FunctionNode,
  operands: readonly Binding[],
  wanted: boolean,
): Expr | undefined {
  const { ts, checker } = lowering.context;
  const { body } = node;
  if (lowering.functions.some(scope => scope.node === node)) throw unsupported(node, "is recursive");
  if (node.asteriskToken !== undefined || ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Async)
    throw unsupported(node, "is async or a generator");

  // A value that is returned only at the end needs no variable.
  const last = ts.isBlock(body) ? body.statements.at(-1) : undefined;
  const returnsEarly =
    ts.isBlock(body) && someNode(body, part => ts.isReturnStatement(part) && part !== last, ts.isFunctionLike);
  const final = !ts.isBlock(body)
    ? body
    : !returnsEarly && last !== undefined && ts.isReturnStatement(last)
      ? last.expression
      : undefined;
  const type =
    wanted && final === undefined
      ? lowering.scalarTypeOf(checker.getSignatureFromDeclaration(node)!.getReturnType())
      : undefined;
  if (wanted && final === undefined && type === undefined)
    throw unsupported(node, "does not always return a number, boolean or bigint");

  const exit = lowering.program.label();
  const result = type && lowering.program.variable("result", type, true);
  lowering.functions.push({ node, exit, result, jumps: [] });
  node.parameters.forEach((parameter, position) => bindParameter(lowering, parameter, operands[position]));
  if (result !== undefined) lowering.assign(result, zeroOf(result.type), true);
  if (ts.isBlock(body))
    inBlock(lowering, exit, () =>
      lowerStatements(lowering, final === undefined ? body.statements : body.statements.slice(0, -1)),
    );
  let value = result && read(result);
  if (final !== undefined && wanted) value = lowerExpression(lowering, final);
  else if (final !== undefined) lowerEffect(lowering, final);
  lowering.functions.pop();
  return value;
}

function bindParameter(lowering: Lowering, parameter: ts.ParameterDeclaration, operand: Binding | undefined): void {
  const { initializer } = parameter;
  if (parameter.dotDotDotToken !== undefined || parameter.name.getText() === "this") throw unsupported(parameter);
  if (
    initializer !== undefined &&
    operand !== undefined &&
    (operand.kind !== "value" || lowering.mayBeUndefined(operand.value))
  )
    throw unsupported(parameter, "may take its default");
  const binding = operand ?? (initializer && bindingOf(lowering, initializer));
  if (binding === undefined) throw unsupported(parameter, "gets no argument");
  bind(lowering, parameter.name, binding);
}

/** Emits what `lower` emits, in a block if any of it breaks to `label`. */
export function inBlock(lowering: Lowering, label: Label, lower: () => void): void {
  const body = withoutFinalBreak(lowering.capture(lower)[0], label);
  if (flatten(body).some(statement => statement.kind === "break" && statement.label === label))
    lowering.emit({ kind: "block", label, body });
  else lowering.emit(...body);
}

/** `if (c) { a; break } b` → `if (c) { a } else { b }`, which needs no block and keeps `b` easy to vectorise. */
function withoutFinalBreak(statements: readonly Statement[], label: Label): readonly Statement[] {
  const leaves = (list: readonly Statement[]): boolean => {
    const last = list.at(-1);
    return last?.kind === "break" && last.label === label;
  };
  const position = statements.findIndex(
    statement => leaves([statement]) || (statement.kind === "if" && leaves(statement.yes)),
  );
  if (position < 0) return statements;
  const before = statements.slice(0, position);
  const statement = statements[position];
  if (statement.kind !== "if") return before;
  const no = withoutFinalBreak([...statement.no, ...statements.slice(position + 1)], label);
  return [...before, { ...statement, yes: withoutFinalBreak(statement.yes, label), no }];
}
