// A location that is put where it can only be found after its body has ended.
import type ts from "typescript";
import type { Context } from "../../analyze/context";
import { only } from "../../analyze/facts/facts";
import type { LocationFact } from "../../analyze/facts/facts";
import type { Frame } from "../../analyze/facts/frame";
import { declaresIntrinsics, intrinsicOf, kindOf, symbolOf, unwrap } from "../../analyze/recognize";
import {
  constructAround,
  contains,
  forEachNode,
  isAssignment,
  isWritten,
  referencesTo,
  wrapped,
} from "../../analyze/syntax";
import { finding } from "../finding";
import type { Finding } from "../finding";

const STORING_METHODS = /^(?:push|unshift|add|set)$/;
const DEFERRING_FUNCTIONS = /^(?:setTimeout|setInterval|setImmediate|queueMicrotask|nextTick|then)$/;

interface Carried {
  readonly node: ts.Expression;
  readonly location: LocationFact;
}

/** `node` is any node within the body of a construct. */
export function checkEscape(frame: Frame, node: ts.Node): Finding | undefined {
  const escaped = escapesAt(frame, node)[0];
  if (escaped === undefined) return undefined;
  const {
    parameter: { name },
    range,
  } = escaped.location;
  return finding(
    "ESCAPING_LOCATION",
    escaped.node,
    { location: name.getText(), range: range.name },
    { about: [{ name: name.getText(), node: name }, range], wrong: "as-written" },
  );
}

function escapesAt(frame: Frame, node: ts.Node): Carried[] {
  const { context } = frame;
  const { ts } = context;
  const stored = (values: readonly ts.Expression[], target: ts.Expression): Carried[] =>
    values
      .flatMap(value => carriedBy(frame, value))
      .filter(({ location }) => isOutOfReach(context, target, node, location.parameter.parent));
  if (isAssignment(context, node))
    return /^(?:\?\?|\|\||&&)?=$/.test(node.operatorToken.getText()) ? stored([node.right], node.left) : [];
  if (ts.isReturnStatement(node) && node.expression)
    return returned(frame, ts.findAncestor(node, ts.isFunctionLike)!, node.expression);
  if (ts.isArrowFunction(node) && !ts.isBlock(node.body)) return returned(frame, node, node.body);
  if (!ts.isCallExpression(node)) return [];
  const name = libraryName(context, node);
  if (DEFERRING_FUNCTIONS.test(name)) return node.arguments.flatMap(argument => carriedBy(frame, argument));
  return STORING_METHODS.test(name) && ts.isPropertyAccessExpression(node.expression)
    ? stored(node.arguments, node.expression.expression)
    : [];
}

/** The name of what is called, if the platform declares it; otherwise "". */
function libraryName(context: Context, call: ts.CallExpression): string {
  const symbol = symbolOf(context, call.expression);
  const file = symbol?.declarations?.[0]?.getSourceFile();
  return file?.isDeclarationFile && !declaresIntrinsics(file) ? symbol!.name : "";
}

/** `at` hands its body's value to the caller; `overall` drops it. */
function returned(frame: Frame, body: ts.Node, value: ts.Expression): Carried[] {
  const construct = constructAround(frame.context, body);
  if (construct?.name !== "at" || frame.context.ts.isExpressionStatement(wrapped(frame.context, construct.call).parent))
    return [];
  return carriedBy(frame, value).filter(({ location }) => location.parameter.parent === body);
}

/** The locations that a value is, holds or closes over. */
function carriedBy(frame: Frame, value: ts.Expression): Carried[] {
  const { ts } = frame.context;
  const node = unwrap(frame.context, value);
  if (ts.isArrayLiteralExpression(node)) return node.elements.flatMap(element => carriedBy(frame, element));
  if (ts.isObjectLiteralExpression(node)) {
    return node.properties.flatMap(field =>
      ts.isPropertyAssignment(field)
        ? carriedBy(frame, field.initializer)
        : ts.isShorthandPropertyAssignment(field)
          ? carriedBy(frame, field.name)
          : [],
    );
  }
  if (ts.isArrowFunction(node) || ts.isFunctionExpression(node)) {
    const captured: Carried[] = [];
    forEachNode(
      frame.context,
      node.body,
      inner => ts.isIdentifier(inner) && !ts.isPartOfTypeNode(inner) && captured.push(...carriedBy(frame, inner)),
    );
    return captured.filter(({ location }) => !contains(node, location.parameter));
  }
  const location = only("location", frame.factOf(node));
  return location === undefined ? [] : [{ node, location }];
}

/** Whether what `store` puts in `target` outlasts `body`, and nothing can read it before `body` ends. */
function isOutOfReach(context: Context, target: ts.Expression, store: ts.Node, body: ts.Node): boolean {
  const { ts } = context;
  const holder = holderOf(context, target);
  if (holder !== undefined && contains(body, holder)) return false;
  const later = nodesAfter(context, store, body);
  const uses = holder === undefined ? [] : referencesTo(context, holder);
  if (uses.some(use => later.includes(use) && !onlyStores(context, use))) return false;
  if (uses.some(use => ts.findAncestor(use, outer => runsUnseen(context, outer)))) return false;
  const isObject = ts.isCallExpression(store) || !ts.isIdentifier(unwrap(context, target));
  const isAliased =
    holder === undefined ||
    (isObject &&
      mayHaveAliases(
        context,
        holder,
        uses.filter(use => use.pos < body.end),
      ));
  if (isAliased && later.some(node => fetchesLocation(context, node))) return false;
  const isSeenElsewhere =
    isAliased || uses.some(use => !contains(ts.findAncestor(use, ts.isFunctionLike) ?? body, body));
  return !isSeenElsewhere || !later.some(node => runsProgramCode(context, node));
}

/** The name of the variable that `a` or `a.b[c]` starts from, where this file declares it. */
function holderOf(context: Context, target: ts.Expression): ts.Identifier | undefined {
  const { ts } = context;
  const node = unwrap(context, target);
  if (ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node))
    return holderOf(context, node.expression);
  const name = ts.getNameOfDeclaration(symbolOf(context, node)?.valueDeclaration);
  return name !== undefined && ts.isIdentifier(name) && name.getSourceFile() === node.getSourceFile()
    ? name
    : undefined;
}

/** `a = …`, `a.b = …` or `a.push(…)` */
function onlyStores(context: Context, use: ts.Expression): boolean {
  const { ts } = context;
  const { parent } = use;
  if ((ts.isPropertyAccessExpression(parent) || ts.isElementAccessExpression(parent)) && parent.expression === use)
    return onlyStores(context, parent);
  return ts.isCallExpression(parent)
    ? parent.expression === use && STORING_METHODS.test(libraryName(context, parent))
    : isWritten(context, use);
}

/** What of `body` may run after `store`. A loop or function around the store may run again from its start. */
function nodesAfter(context: Context, store: ts.Node, body: ts.Node): ts.Node[] {
  const { ts } = context;
  const nodes: ts.Node[] = [];
  let start = store.pos;
  for (let outer = store.parent; outer !== body; outer = outer.parent)
    if (ts.isIterationStatement(outer, false) || ts.isFunctionLike(outer)) start = outer.pos;
  forEachNode(
    context,
    body,
    node => node.pos >= start && !contains(store, node) && !contains(node, store) && nodes.push(node),
  );
  return nodes;
}

function mayHaveAliases({ ts }: Context, { parent }: ts.Identifier, uses: readonly ts.Identifier[]): boolean {
  const value = ts.isVariableDeclaration(parent) ? parent.initializer : undefined;
  const isNew =
    value !== undefined &&
    (ts.isArrayLiteralExpression(value) || ts.isObjectLiteralExpression(value) || ts.isNewExpression(value));
  return (
    !isNew || uses.some(use => !ts.isPropertyAccessExpression(use.parent) && !ts.isElementAccessExpression(use.parent))
  );
}

function fetchesLocation(context: Context, node: ts.Node): boolean {
  const { ts, checker } = context;
  const fetches =
    ts.isPropertyAccessExpression(node) ||
    ts.isElementAccessExpression(node) ||
    ts.isBindingElement(node) ||
    (ts.isCallExpression(node) && !intrinsicOf(context, node));
  return fetches && kindOf(context, checker.getTypeAtLocation(node).getNonNullableType()) === "location";
}

/** Whether this member runs without a call in the source. */
const runsUnseen = ({ ts }: Context, node: ts.Node): boolean =>
  ts.isAccessor(node) ||
  (ts.isMethodDeclaration(node) && /^(?:toString|valueOf|\[Symbol\..*)$/.test(node.name.getText()));

function runsProgramCode(context: Context, node: ts.Node): boolean {
  if (context.ts.isPropertyAccessExpression(node)) {
    const member = symbolOf(context, node)?.valueDeclaration;
    return member !== undefined && context.ts.isAccessor(member) && member.body !== undefined;
  }
  if (!context.ts.isCallExpression(node) && !context.ts.isNewExpression(node)) return false;
  const isLibrary = symbolOf(context, node.expression)?.declarations?.[0]?.getSourceFile().isDeclarationFile;
  return (
    !isLibrary ||
    (node.arguments ?? []).some(
      argument =>
        context.ts.isIdentifier(argument) && context.checker.getTypeAtLocation(argument).getCallSignatures().length > 0,
    )
  );
}
