// Which time loops are worth describing, so that the runtime may compile a whole turn of one. The specialiser has the last word.
import type ts from "typescript";
import { TURN_COLLECTIVES } from "../../../runtime/compiled/turn";
import type { Context } from "../../analyze/context";
import type { Callable } from "../../analyze/functions";
import { intrinsicOf } from "../../analyze/recognize";
import { contains } from "../../analyze/syntax";
import type { Repeating } from "../commands";
import type { CallSite, Calls, Root } from "./calls";

const KNOWN_TO_KERNELS =
  /^(?:overall|at|processId|processCount|random|randomNormal|(?!DistArray\.(?:fill|local)$)\w+\..*)$/;

export interface Turns {
  readonly loops: Set<ts.Node>;
  /** The functions that their turns may inline. */
  readonly callees: Set<Callable>;
}

export function findTurns(
  context: Context,
  graph: ReadonlyMap<Root, Calls>,
  loops: readonly ts.IterationStatement[],
): Turns {
  const slow = slowIn(context, graph);
  const turning = loops.filter(loop => !slow.has(loop) && isSelfContained(context, loop));
  const callees = new Set<Callable>();
  const visit = (root: Root): void => {
    for (const target of graph.get(root)!.sites.flatMap(({ targets }) => [...targets])) {
      if (slow.has(target) || callees.has(target)) continue;
      callees.add(target);
      visit(target);
    }
  };
  turning.forEach(visit);
  return { loops: new Set(turning), callees };
}

/** Those that need JavaScript each time they run, whichever functions their calls come to. */
function slowIn(context: Context, graph: ReadonlyMap<Root, Calls>): Set<Root> {
  const slow = new Set<Root>();
  const certain = [...graph].map(([root, { sites }]) => ({
    root,
    sites: sites.filter(site => isUnconditional(context, root, site)),
  }));
  for (const { root, sites } of certain) if (sites.some(site => needsJavaScript(context, site))) slow.add(root);
  const isSlow = ({ targets }: CallSite): boolean => targets.size > 0 && [...targets].every(target => slow.has(target));
  // Callers come before their callees.
  certain.reverse();
  for (let known = -1; known < slow.size;) {
    known = slow.size;
    for (const { root, sites } of certain) if (sites.some(isSlow)) slow.add(root);
  }
  return slow;
}

/** Whether a turn of it leaves nothing behind but values, and ends only by going on or by ending the loop. */
function isSelfContained({ ts }: Context, loop: ts.IterationStatement): loop is Repeating {
  if (ts.isForOfStatement(loop) || ts.isForInStatement(loop)) return false;
  const isOwnLabel = (jump: ts.Node, { text }: ts.Identifier): boolean => {
    const labelled = ts.findAncestor(jump, outer => ts.isLabeledStatement(outer) && outer.label.text === text);
    let target = labelled as ts.Statement;
    while (ts.isLabeledStatement(target)) target = target.statement;
    return contains(loop, target);
  };
  const escapes = (node: ts.Node): boolean => {
    if (ts.isFunctionLike(node)) return false;
    if (ts.isBreakOrContinueStatement(node)) return node.label !== undefined && !isOwnLabel(node, node.label);
    if (ts.isVariableDeclarationList(node) && !(node.flags & ts.NodeFlags.BlockScoped)) return true;
    return ts.isReturnStatement(node) || node.forEachChild(escapes) === true;
  };
  return !escapes(loop.statement);
}

/** Whether `root` makes the call each time. Any other can be left to JavaScript when its time comes. */
function isUnconditional({ ts }: Context, root: ts.Node, { node }: CallSite): boolean {
  if (ts.isForStatement(root) && root.initializer !== undefined && contains(root.initializer, node)) return false;
  const { AmpersandAmpersandToken, BarBarToken } = ts.SyntaxKind;
  for (let part: ts.Node = node; part !== root; part = part.parent) {
    const { parent } = part;
    if (ts.isIfStatement(parent) && part !== parent.expression) return false;
    if (ts.isConditionalExpression(parent) && part !== parent.condition) return false;
    const operator = ts.isBinaryExpression(parent) && part === parent.right ? parent.operatorToken.kind : undefined;
    if (operator === AmpersandAmpersandToken || operator === BarBarToken || ts.isThrowStatement(parent)) return false;
  }
  return true;
}

/** Whether no kernel can make the call. */
function needsJavaScript(context: Context, { node, isOpaque }: CallSite): boolean {
  const { ts } = context;
  const name = ts.isCallExpression(node) || ts.isNewExpression(node) ? intrinsicOf(context, node) : undefined;
  return name === undefined ? isOpaque : !Object.hasOwn(TURN_COLLECTIVES, name) && !KNOWN_TO_KERNELS.test(name);
}
