// overall(x, i => body)  →  for (const run of runs) for (let left = run.count, …; left > 0; left -= 1, …) body
import type ts from "typescript";
import { intrinsicOf } from "../../analyze/recognize";
import { levelCount, obstacleInCall, receiverOf, tripletOf } from "../../nests/construct";
import type { Construct } from "../../nests/construct";
import { singleton } from "../../nests/invariant";
import type { Invariant } from "../../nests/invariant";
import { nestAt, obstacleToSplicing } from "../../nests/nest";
import { declaredIn, someNode, variableOf } from "../../nests/symbols";
import type { Rewrite } from "./access";
import { spliceBody } from "./body";
import type { LevelLoop, LoopState } from "./loop-state";

/** A level, and the expression for its runs. */
interface Header {
  readonly level: number;
  readonly runs: ts.Expression;
}

/** The function that runs a whole nest, given its frame. */
export function emitLoops(state: LoopState): ts.Expression {
  const { syntax } = state, headers = state.signature.levels.map((_, level) => ({ level, runs: state.fromFrame("runs", "levels", level, "runs") }));
  const loops = emitLevels(state, state.nest.construct, headers);
  return syntax.arrow([state.frame], [...syntax.declare("Const", [...state.constants.values()]), ...syntax.declare("Let", state.temporaries), loops]);
}

/** Undefined for a construct that does better, or can only run, as a nest of its own. */
export function emitInnerLoops(state: LoopState, construct: Construct, rewrite: Rewrite): ts.Statement | undefined {
  const { context, syntax, signature } = state, { operands } = construct, isAt = construct.form === "at";
  if (obstacleInCall(context, construct) ?? obstacleToSplicing(context, construct)) return undefined;
  if (state.nest.kernel === undefined && (nestAt(context, construct.call)?.kernel !== undefined || usesLocalArray(state, construct))) return undefined;

  const plans = operands.slice(0, levelCount(construct)).map((operand): { fixed?: Invariant; range?: Invariant; bounds?: readonly ts.Expression[] } => {
    const whole = state.invariant(operand), index = isAt ? state.invariant(operands[1]) : undefined;
    const parts = isAt ? { range: operand, bounds: [operands[1]] } : tripletOf(context, operand);
    return { fixed: isAt ? whole && index && singleton(whole, index) : whole, range: parts && state.invariant(parts.range), bounds: parts?.bounds };
  });
  if (plans.some(({ fixed, range }) => fixed === undefined && range === undefined)) return undefined;

  const selected: [ts.Identifier, ts.Expression][] = [], headers: Header[] = [];
  plans.forEach(({ fixed, range, bounds }, position) => {
    const parent = headers.at(-1)?.level ?? state.open[state.open.length - 1].level;
    const level = fixed === undefined ? signature.movingLevel(signature.input(range!), parent, 1) : signature.fixedLevel(signature.input(fixed), parent, operands[position]);
    if (fixed !== undefined) return void headers.push({ level, runs: state.fromFrame("runs", "levels", level, "runs") });
    const runs = syntax.name("runs");
    selected.push([runs, syntax.at(operands[position], syntax.method(state.fromFrame("level", "levels", level), isAt ? "selectOne" : "select", ...bounds!.map(rewrite)))]);
    headers.push({ level, runs });
  });
  return syntax.block([...syntax.declare("Const", selected), emitLevels(state, construct, headers)]);
}

/** An array made in the outer body is invariant only for the inner construct's own guard. */
function usesLocalArray(state: LoopState, construct: Construct): boolean {
  const { context } = state;
  return someNode(construct.body!, node => {
    if (!context.ts.isCallExpression(node) || !/^DistArray\.(at|set)$/.test(intrinsicOf(context, node) ?? "")) return false;
    const array = receiverOf(context, node), symbol = variableOf(context, array);
    return symbol !== undefined && declaredIn(symbol, state.nest.construct.call) && !declaredIn(symbol, construct.call) && state.invariant(array) === undefined;
  });
}

function emitLevels(state: LoopState, construct: Construct, headers: readonly Header[], depth = 0): ts.Statement {
  const { context, syntax } = state, { factory } = syntax;
  if (depth === headers.length) return spliceBody(state, construct.body!);
  const { level, runs } = headers[depth], parameter = construct.body!.parameters[depth]?.name as ts.Identifier | undefined;
  const loop: LevelLoop = { level, index: syntax.name(`${parameter?.text ?? "loop"}_index`), cursors: new Map(), materialised: false };
  if (parameter !== undefined) {
    state.places.set(variableOf(context, parameter)!, { place: { origin: { level }, shift: 0, before: [] }, materialise: () => (loop.materialised = true) });
  }
  state.open.push(loop);
  const inner = emitLevels(state, construct, headers, depth + 1);
  state.open.pop();

  const frame = state.fromFrame("level", "levels", level), run = syntax.name("run"), left = syntax.name("left"), slot = syntax.name("slot");
  const of = (name: string): ts.Expression => syntax.path(run, name);
  const moving: [name: ts.Identifier, start: ts.Expression, step: ts.Expression][] = [[loop.index, of("index"), of("indexStep")]];
  if (loop.materialised) moving.push([slot, of("slot"), of("slotStep")]);
  for (const [reference, { name, from }] of loop.cursors) {
    const perUnit = state.signature.references[reference].subscripts
      .flatMap((subscript, d): ts.Expression[] => (subscript.level === level ? [state.fromFrame("perUnit", "references", reference, "dimensions", d, "perUnit")] : []))
      .reduce((sum, next) => syntax.binary(sum, "+", next));
    moving.push([name, syntax.method(syntax.runtime, "small", syntax.binary(from, "+", syntax.binary(of("unit"), "*", perUnit))), syntax.binary(of("unitStep"), "*", perUnit)]);
  }
  const steps = moving.map(([, , step]): [ts.Identifier, ts.Expression] => [syntax.name("step"), step]);
  const location = loop.materialised ? syntax.declare("Const", [[factory.createIdentifier(parameter!.text), syntax.method(frame, "bind", loop.index, slot)]]) : [];
  const iterations = factory.createForStatement(
    syntax.declarations("Let", [[left, of("count")], ...moving.map(([name, start]) => [name, start] as const)]),
    syntax.binary(left, ">", 0),
    syntax.sequence([syntax.binary(left, "-=", 1), ...moving.map(([name], position) => syntax.binary(name, "+=", steps[position][0]))]),
    syntax.block([...location, inner]),
  );
  const all = factory.createForOfStatement(undefined, syntax.declarations("Const", [[run]]), runs, syntax.block([...syntax.declare("Const", steps), iterations]));
  const leave = syntax.block([syntax.statement(syntax.method(frame, "leave"))]);
  return syntax.block([syntax.statement(syntax.method(frame, "enter")), factory.createTryStatement(syntax.block([all]), undefined, leave)]);
}
