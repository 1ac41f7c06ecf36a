// `for`, `for…of`, `while` and `do`.
import type ts from "typescript";
import { intrinsicOf, unwrap } from "../../analyze/recognize";
import { contains } from "../../analyze/syntax";
import { someNode, variableOf, writesTo } from "../../nests/symbols";
import { constant, numberIn, read, unary } from "../build";
import type { Expr, Loop } from "../nodes";
import { assignedIn, readsAny } from "../walk";
import { lowerDeclarations } from "./binding";
import { branch, lowerCondition, lowerEffect, lowerNumber } from "./expression";
import { lowerForOf } from "./for-of";
import { inBlock } from "./function";
import type { Lowering } from "./lowering";
import { lowerStatement } from "./statement";

/** Short loops with constant bounds are unrolled, which makes their shifts and table indices constants. */
const MOST_UNROLLED_TRIPS = 9;
const MOST_COPIES = 81;
/** A longer loop that stores along the last dimension does better as SIMD lanes. */
const FEWEST_LANES = 4;

type Test = (Loop & { kind: "count" })["test"];
type LoopNode = ts.ForStatement | ts.WhileStatement | ts.DoStatement;

/** `for (let counter = first; counter < limit; counter += step)`, or the like, where only the head assigns the counter. */
interface Counting {
  readonly counter: ts.Symbol;
  readonly first: ts.Expression;
  readonly test: Test;
  readonly limit: ts.Expression;
  readonly step: ts.Expression | undefined;
}

export function lowerLoop(lowering: Lowering, node: LoopNode | ts.ForOfStatement, names: readonly string[]): void {
  const { program } = lowering;
  const { jumps } = lowering.functions[lowering.functions.length - 1];
  const breaks = program.label();
  const lowerBody = (): void => {
    const continues = program.label();
    jumps.push({ names, breaks, continues });
    inBlock(lowering, continues, () => lowerStatement(lowering, node.statement));
    jumps.pop();
  };
  inBlock(lowering, breaks, () => {
    if (lowering.context.ts.isForOfStatement(node)) return lowerForOf(lowering, node, lowerBody);
    const counting = countingOf(lowering, node);
    if (counting !== undefined && lowerCounting(lowering, node, counting, lowerBody)) return;
    lowerRepeat(lowering, node, lowerBody, () => lowering.emit({ kind: "break", label: breaks }));
  });
}

function lowerRepeat(lowering: Lowering, node: LoopNode, lowerBody: () => void, leave: () => void): void {
  const { ts } = lowering.context;
  const head = ts.isForStatement(node) ? node : undefined;
  const condition = ts.isForStatement(node) ? node.condition : node.expression;
  const test = (): void =>
    condition && branch(lowering, unary("not", lowerCondition(lowering, condition)), leave, () => undefined);
  if (head?.initializer !== undefined) {
    if (ts.isVariableDeclarationList(head.initializer)) lowerDeclarations(lowering, head.initializer);
    else lowerEffect(lowering, head.initializer);
  }
  const [body] = lowering.capture(() => {
    if (!ts.isDoStatement(node)) test();
    lowerBody();
    if (head?.incrementor !== undefined) lowerEffect(lowering, head.incrementor);
    if (ts.isDoStatement(node)) test();
  });
  lowering.emit({ kind: "repeat", body });
}

function countingOf(lowering: Lowering, node: LoopNode): Counting | undefined {
  const { context } = lowering;
  const { ts } = context;
  if (!ts.isForStatement(node) || !node.initializer || !node.condition || !node.incrementor) return undefined;
  if (
    !ts.isVariableDeclarationList(node.initializer) ||
    !(node.initializer.flags & ts.NodeFlags.Let) ||
    node.initializer.declarations.length !== 1
  )
    return undefined;
  const [{ name, initializer: first }] = node.initializer.declarations;
  const condition = unwrap(context, node.condition);
  const next = unwrap(context, node.incrementor);
  if (
    !ts.isIdentifier(name) ||
    first === undefined ||
    lowering.scalarType(name) !== "number" ||
    !ts.isBinaryExpression(condition)
  )
    return undefined;

  const counter = variableOf(context, name)!;
  const isCounter = (part: ts.Node): boolean => ts.isIdentifier(part) && variableOf(context, part) === counter;
  const [target, operator, step] = ts.isBinaryExpression(next)
    ? [next.left, next.operatorToken.getText(), next.right]
    : ts.isPrefixUnaryExpression(next) || ts.isPostfixUnaryExpression(next)
      ? [next.operand, ts.tokenToString(next.operator), undefined]
      : [next, "", undefined];
  const test = condition.operatorToken.getText();
  const rises = operator === "++" || operator === "+=";
  const falls = operator === "--" || operator === "-=";
  const agrees = rises ? test === "<" || test === "<=" : falls && (test === ">" || test === ">=");
  const writes = writesTo(context, counter);
  const selfReferent = [condition.right, step].some(part => part !== undefined && someNode(part, isCounter));
  if (
    !agrees ||
    selfReferent ||
    !isCounter(condition.left) ||
    !isCounter(target) ||
    writes.length !== 1 ||
    !contains(next, writes[0])
  )
    return undefined;
  return { counter, first, test: test as Test, limit: condition.right, step };
}

/** Emits nothing, and returns false, if the limit or step may change as the loop runs. */
function lowerCounting(lowering: Lowering, node: LoopNode, counting: Counting, lowerBody: () => void): boolean {
  const { test } = counting;
  const [before, first] = lowering.capture(() => lowerNumber(lowering, counting.first));
  const [repeated, [limit, step]] = lowering.capture(() => [
    lowerNumber(lowering, counting.limit),
    counting.step ? lowerNumber(lowering, counting.step) : constant(1),
  ]);
  // Temporaries are the only statements that may be evaluated once in place of each time round.
  if (!repeated.every(statement => statement.kind === "assign" && statement.variable.definition !== undefined))
    return false;

  const values = unrolledValues(lowering, node, first, test, limit, step);
  if (values !== undefined && !(values.length > FEWEST_LANES && fillsRow(lowering, node, counting.counter))) {
    const { copies } = lowering;
    lowering.copies *= values.length;
    lowering.emit(...before);
    for (const value of values) {
      lowering.bindings.set(counting.counter, { kind: "value", value: constant(value) });
      lowerBody();
    }
    lowering.copies = copies;
    return true;
  }

  const counter = lowering.program.variable(counting.counter.name, "number");
  lowering.bindings.set(counting.counter, { kind: "value", value: read(counter) });
  const [body] = lowering.capture(lowerBody);
  const changed = assignedIn(body);
  if ([limit, step].some(bound => readsAny(bound, variable => changed.has(variable)))) return false;
  lowering.emit(...before, ...repeated, { kind: "count", counter, first, test, limit, step, body });
  return true;
}

function unrolledValues(
  lowering: Lowering,
  node: LoopNode,
  first: Expr,
  test: Test,
  limit: Expr,
  step: Expr,
): number[] | undefined {
  const [start, end, stride] = [first, limit, step].map(numberIn);
  const values: number[] = [];
  if (start === undefined || end === undefined || stride === undefined) return undefined;
  const goesOn = (k: number): boolean => ({ "<": k < end, "<=": k <= end, ">": k > end, ">=": k >= end })[test];
  for (let k = start; goesOn(k); k = test.startsWith("<") ? k + stride : k - stride) {
    if (values.push(k) > MOST_UNROLLED_TRIPS) return undefined;
  }
  // Weighed by the length of the source, so that a large body is not multiplied.
  const size = Math.max(1, node.statement.getWidth() / 500);
  return lowering.copies * values.length * size <= MOST_COPIES ? values : undefined;
}

/** Whether the counter is the last subscript of a store, and no index into a table, which unrolling would make a constant. */
function fillsRow({ context }: Lowering, node: LoopNode, counter: ts.Symbol): boolean {
  const { ts } = context;
  const hasCounter = (root: ts.Node): boolean =>
    someNode(root, part => ts.isIdentifier(part) && variableOf(context, part) === counter);
  const stores = (part: ts.Node): boolean =>
    ts.isCallExpression(part) &&
    part.arguments.length > 1 &&
    intrinsicOf(context, part) === "DistArray.set" &&
    hasCounter(part.arguments[part.arguments.length - 2]);
  return (
    someNode(node.statement, stores) &&
    !someNode(node.statement, part => ts.isElementAccessExpression(part) && hasCounter(part.argumentExpression))
  );
}
