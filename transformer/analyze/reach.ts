// Whether code runs. A breach that is never reached is no error, so only one that is reached may fail a build.
import type ts from "typescript";
import type { Context } from "./context";
import { only } from "./facts/facts";
import type { Fact } from "./facts/facts";
import type { Frame } from "./facts/frame";
import { headersOf } from "./facts/intrinsics";
import { isTruthy } from "./facts/numbers";
import { samplesOf } from "./facts/ranges";
import { constructAround, contains, isFunctionValue, referencesTo } from "./syntax";

/**
 * Given that the function around it is called, unless its file shows all its calls:
 * "always" at every location of the loops around it; "sometimes" at one of them at least, taking loops with unknown
 * bounds to run; "perhaps" if that hangs on a condition that cannot be decided.
 */
export type Reach = "always" | "sometimes" | "perhaps" | "never";

interface Guard {
  /** Whether it lets the code run. */
  holds(frame: Frame): boolean | undefined;
  /** Whether it may be taken to hold when that cannot be decided. */
  readonly assumed?: boolean;
}

export function reachOf(frame: Frame, node: ts.Node): Reach {
  return reachThroughCalls(frame, node, new Map());
}

/** `known` has the functions that have been asked about. */
function reachThroughCalls(frame: Frame, node: ts.Node, known: Map<ts.Node, Reach>): Reach {
  const { context } = frame;
  const own = reachInPlace(frame, node);
  const owner = context.ts.findAncestor(node, outer => callsOf(context, outer) !== undefined);
  if (own === "never" || owner === undefined) return own;
  if (!known.has(owner)) {
    // A recursive call is reached only if another is.
    known.set(owner, "never");
    const calls = callsOf(context, owner)!.map(call => reachThroughCalls(frame, call, known));
    const isCalled = calls.includes("always") || calls.includes("sometimes");
    known.set(owner, isCalled ? "always" : calls.includes("perhaps") ? "perhaps" : "never");
  }
  return known.get(owner) === "always" ? own : known.get(owner)!;
}

/** The calls of a function that is called by name in its own file, and used in no other way. */
function callsOf(context: Context, node: ts.Node): ts.Node[] | undefined {
  const { ts } = context;
  const declaration = isFunctionValue(context, node) && ts.isVariableDeclaration(node.parent) ? node.parent : node;
  if (!ts.isFunctionLike(node) || (!ts.isFunctionDeclaration(declaration) && !ts.isVariableDeclaration(declaration)))
    return undefined;
  const { name } = declaration;
  if (name === undefined || !ts.isIdentifier(name)) return undefined;
  if (ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Export) return undefined;
  const uses = referencesTo(context, name).filter(use => !contains(node, use));
  const isCall = (use: ts.Node): boolean => ts.isCallExpression(use.parent) && use.parent.expression === use;
  return uses.length > 0 && uses.every(isCall) ? uses.map(use => use.parent) : undefined;
}

function reachInPlace(frame: Frame, node: ts.Node): Reach {
  const guards: Guard[] = [];
  const bodies: ts.SignatureDeclaration[] = [];
  for (let child = node; child.parent !== undefined; child = child.parent) {
    guards.push(...guardsOn(frame.context, child));
    if (constructAround(frame.context, child)) bodies.push(child as ts.SignatureDeclaration);
  }
  const verdicts = guards.map(guard => guard.holds(frame));
  if (verdicts.includes(false)) return "never";
  if (!verdicts.includes(undefined)) return "always";
  const passes = (sample: Frame): boolean => guards.every(guard => guard.holds(sample) ?? guard.assumed);
  return samples(frame, bodies).some(passes) ? "sometimes" : "perhaps";
}

/** Frames for a few of the iterations of nested bodies, the innermost first. */
function samples(frame: Frame, bodies: readonly ts.SignatureDeclaration[]): Frame[] {
  let choices: [ts.Node, Fact][][] = [[]];
  for (const parameter of bodies.flatMap(body => [...body.parameters]).slice(0, 4)) {
    const location = only("location", frame.valueOfDeclaration(parameter));
    if (location?.indices === undefined) continue;
    const fixed = samplesOf(location.indices).map((first): [ts.Node, Fact] => [
      parameter,
      { ...location, indices: { first, step: 1, count: 1 } },
    ]);
    choices = choices.flatMap(chosen => fixed.map(choice => [...chosen, choice]));
  }
  return bodies.length === 0 ? [frame] : choices.map(given => frame.assuming(bodies.at(-1)!, given));
}

const UNDECIDED: Guard = { holds: () => undefined };

const when = (condition: ts.Expression, wanted: boolean, assumed = false): Guard => ({
  holds(frame) {
    const value = isTruthy(frame.factOf(condition));
    return value === undefined ? undefined : value === wanted;
  },
  assumed,
});

/** What must hold for the parent of `child` to run it. */
function guardsOn(context: Context, child: ts.Node): Guard[] {
  const { ts } = context;
  const { parent } = child;
  if (ts.isIfStatement(parent))
    return child === parent.expression ? [] : [when(parent.expression, child === parent.thenStatement)];
  if (ts.isConditionalExpression(parent))
    return child === parent.condition ? [] : [when(parent.condition, child === parent.whenTrue)];
  if (ts.isBinaryExpression(parent) && child === parent.right) {
    const operator = ts.tokenToString(parent.operatorToken.kind)!;
    return operator === "&&" || operator === "||"
      ? [when(parent.left, operator === "&&")]
      : /^(?:\?\?|&&|\|\|)/.test(operator)
        ? [UNDECIDED]
        : [];
  }
  if (
    ts.isCaseOrDefaultClause(parent) ||
    ts.isCatchClause(parent) ||
    (ts.isOptionalChain(parent) && child !== parent.expression)
  )
    return [UNDECIDED];
  if (ts.isIterationStatement(parent, false)) return child === parent.statement ? loopGuards(context, parent) : [];
  if (ts.isBlock(parent) || ts.isSourceFile(parent))
    return parent.statements
      .filter(statement => statement.end <= child.pos)
      .flatMap(statement => guardsAfter(context, statement));
  const construct = constructAround(context, child);
  if (construct === undefined || construct.name !== "overall") return [];
  return construct.headers.map((_, k) => ({
    holds: frame => hasAny(headersOf(frame, construct)[k]?.indices?.count),
    assumed: true,
  }));
}

const hasAny = (count: number | undefined): boolean | undefined => (count === undefined ? undefined : count > 0);

function loopGuards({ ts }: Context, loop: ts.IterationStatement): Guard[] {
  if (ts.isDoStatement(loop)) return [];
  if (ts.isWhileStatement(loop)) return [when(loop.expression, true, true)];
  if (!ts.isForStatement(loop)) return [{ ...UNDECIDED, assumed: true }];
  const { initializer, condition } = loop;
  const counters = initializer && ts.isVariableDeclarationList(initializer) ? initializer.declarations : [];
  const atStart = (frame: Frame): Frame =>
    frame.assuming(
      loop,
      counters.map(counter => [counter, counter.initializer && frame.factOf(counter.initializer)]),
    );
  return condition === undefined
    ? []
    : [{ holds: frame => when(condition, true).holds(atStart(frame)), assumed: true }];
}

/**
 * What must hold for the code after `statement` to run. A `throw` is taken to guard against what does not happen, and so
 * is a `break` out of an iteration that is not in a parallel loop, such as a solver's test for convergence.
 */
function guardsAfter(context: Context, statement: ts.Statement): Guard[] {
  const { ts } = context;
  if (ts.isIfStatement(statement) && statement.elseStatement === undefined) {
    const { thenStatement: then } = statement;
    const last = ts.isBlock(then) ? then.statements.at(-1) : then;
    if (
      last !== undefined &&
      (ts.isReturnStatement(last) || ts.isBreakOrContinueStatement(last) || ts.isThrowStatement(last))
    ) {
      const isSerialBreak =
        ts.isBreakStatement(last) &&
        !ts.findAncestor(last, node => Boolean(constructAround(context, node)?.headers.length));
      return [when(statement.expression, false, isSerialBreak || ts.isThrowStatement(last))];
    }
  }
  return mayLeave(context, statement, false) ? [UNDECIDED] : [];
}

function mayLeave(context: Context, node: ts.Node, inLoop: boolean): boolean {
  const { ts } = context;
  if (ts.isReturnStatement(node)) return true;
  if (ts.isBreakOrContinueStatement(node)) return !inLoop || node.label !== undefined;
  if (ts.isExpression(node) || ts.isFunctionLike(node)) return false;
  return (
    ts.forEachChild(node, child => mayLeave(context, child, inLoop || ts.isIterationStatement(node, false))) ?? false
  );
}
