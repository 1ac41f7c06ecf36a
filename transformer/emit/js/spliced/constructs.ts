// `overall` and `at`, with bodies that are spliced into the loops.
import type ts from "typescript";
import { innerHeaderOf } from "../../../analyze/header";
import { mayBeKernel, nestAt, obstacleInCall, obstacleToSplicing } from "../../../analyze/nests";
import { intrinsicOf, symbolOf } from "../../../analyze/recognize";
import { receiverOf, someNode } from "../../../analyze/syntax";
import type { Construct } from "../../../analyze/syntax";
import { declaredIn } from "../../../analyze/variables";
import type { Rewrite } from "./access";
import { spliceBody } from "./body";
import type { SpliceState } from "./splice-state";

/** A level, and the expression for its runs. */
interface Header {
  readonly level: number;
  readonly runs: ts.Expression;
}

/** The function that runs a whole nest, given its frame. */
export function emitSplicedLoops(state: SpliceState): ts.Expression {
  const { syntax, loops } = state;
  const nest = emitLevels(
    state,
    state.nest,
    state.signature.levels.map((_, level) => ({ level, runs: loops.runs(level) })),
  );
  return loops.finish([...syntax.declare("Let", state.temporaries), nest]);
}

/** Undefined for a construct that does better, or can only run, as a nest of its own. */
export function emitInnerLoops(state: SpliceState, construct: Construct, rewrite: Rewrite): ts.Statement | undefined {
  const { context, syntax, signature } = state;
  const { operands } = construct;
  const isAt = construct.name === "at";
  if (construct.name === "on") return undefined;
  if (obstacleInCall(context, construct) ?? obstacleToSplicing(context, construct)) return undefined;
  if (nestAt(context, construct.call) && mayBeKernel(context, construct.inline!)) return undefined;
  if (usesLocalArray(state, construct)) return undefined;

  const plans = construct.headers.map(operand => innerHeaderOf(context, state, construct, operand));
  if (!plans.every(plan => plan !== undefined)) return undefined;

  const selected: [ts.Identifier, ts.Expression][] = [];
  const headers: Header[] = [];
  plans.forEach((plan, position) => {
    const parent = headers.at(-1)?.level ?? state.level;
    const level =
      "fixed" in plan
        ? signature.fixedLevel(signature.input(plan.fixed), parent)
        : signature.movingLevel(signature.input(plan.range), parent, 1);
    if ("fixed" in plan) return void headers.push({ level, runs: state.loops.runs(level) });
    const runs = syntax.name("runs");
    selected.push([
      runs,
      state.loops.runs(level, { isAt, bounds: plan.bounds.map(rewrite), node: operands[position] }),
    ]);
    headers.push({ level, runs });
  });
  return syntax.block([...syntax.declare("Const", selected), emitLevels(state, construct, headers)]);
}

/** An array made in the outer body is invariant only for the inner construct's own guard. */
function usesLocalArray(state: SpliceState, construct: Construct): boolean {
  const { context } = state;
  return someNode(construct.inline!, node => {
    if (!context.ts.isCallExpression(node) || !/^DistArray\.(at|set)$/.test(intrinsicOf(context, node) ?? ""))
      return false;
    const array = receiverOf(context, node)!;
    const symbol = symbolOf(context, array);
    return (
      symbol !== undefined &&
      declaredIn(symbol, state.nest.call) &&
      !declaredIn(symbol, construct.call) &&
      state.invariant(array) === undefined
    );
  });
}

function emitLevels(state: SpliceState, construct: Construct, headers: readonly Header[], depth = 0): ts.Statement {
  const { context, syntax } = state;
  if (depth === headers.length) return spliceBody(state, construct);
  const { level, runs } = headers[depth];
  const parameter = construct.inline!.parameters[depth]?.name as ts.Identifier | undefined;
  return state.loops.loop(level, runs, syntax.name(`${parameter?.text ?? "loop"}_index`), loop => {
    const materialise = (): void => void (loop.location ??= syntax.factory.createIdentifier(parameter!.text));
    if (parameter !== undefined)
      state.places.set(symbolOf(context, parameter)!, {
        place: { origin: { level }, shift: 0, before: [] },
        materialise,
      });
    return [emitLevels(state, construct, headers, depth + 1)];
  });
}
