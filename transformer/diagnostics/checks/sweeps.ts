// A loop that reads, at a shift, an element that it has already written. Within a block it gets the new value, but
// through a ghost cell the old one, so the answer depends on where the blocks end.
import type ts from "typescript";
import type { Context } from "../../analyze/context";
import { only } from "../../analyze/facts/facts";
import type { LocationFact } from "../../analyze/facts/facts";
import type { Frame } from "../../analyze/facts/frame";
import { valueOf } from "../../analyze/facts/numbers";
import { intrinsicOf, isConstant, unwrap } from "../../analyze/recognize";
import { argumentsOf, forEachNode, receiverOf, textOf } from "../../analyze/syntax";
import { finding } from "../finding";
import type { Finding } from "../finding";
import { declarationOf, guardsOf, ingredientsOf, levelsAround, mentions } from "./stores";
import type { Guard, Level } from "./stores";

interface Store {
  readonly array: ts.Expression;
  readonly subscripts: readonly ts.Expression[];
  readonly levels: readonly Level[];
  /** The outermost construct. */
  readonly nest: ts.Node;
}

/** `call` is `array.set(…operands)`. Finds the first read in its nest that may see what it stored. */
export function checkSweep(
  frame: Frame,
  call: ts.CallExpression,
  array: ts.Expression,
  operands: readonly ts.Expression[],
): Finding | undefined {
  const { context } = frame;
  const levels = levelsAround(context, call);
  const declaration = declarationOf(context, array);
  if (levels.length === 0 || declaration === undefined) return undefined;
  const store = { array, subscripts: operands.slice(0, -1), levels, nest: levels[0].construct.call };
  const reads: ts.CallExpression[] = [];
  forEachNode(context, store.nest, node => {
    if (!context.ts.isCallExpression(node) || intrinsicOf(context, node) !== "DistArray.at") return;
    const receiver = receiverOf(context, node);
    if (receiver && declarationOf(context, receiver) === declaration && receiver.getText() === array.getText())
      reads.push(node);
  });
  const read = reads.find(own => readsBehind(frame, store, argumentsOf(context, own) ?? []));
  if (read === undefined || guardsOf(context, call, store.nest).some(guard => picksPoints(context, store, guard)))
    return undefined;
  return finding("SWEEP_READS_GHOST", read, { read: textOf(read), array: textOf(array) }, { wrong: "advice" });
}

/** Whether an earlier turn of the loops wrote the element with these subscripts. */
function readsBehind(frame: Frame, store: Store, subscripts: readonly ts.Expression[]): boolean {
  const { context } = frame;
  if (subscripts.length !== store.subscripts.length) return false;
  const turns = new Map<Level, number>();
  for (const [d, subscript] of subscripts.entries()) {
    const [read, written] = [subscript, store.subscripts[d]].map(own => only("location", frame.factOf(own)));
    if (read === undefined || written === undefined) {
      if (subscript.getText() !== store.subscripts[d].getText() || variesWithLocation(context, store, subscript))
        return false;
      continue;
    }
    if (read.parameter !== written.parameter || read.shift === undefined || written.shift === undefined) return false;
    if (read.shift === written.shift) continue;
    const level = store.levels.find(({ parameter }) => parameter === read.parameter);
    const apart = level && (read.shift - written.shift) / stepOf(frame, store, level, read, d);
    if (!apart || !Number.isInteger(apart) || Math.abs(apart) >= (read.indices?.count ?? Infinity)) return false;
    turns.set(level, apart);
  }
  const outermost = store.levels.find(level => turns.has(level));
  return (
    outermost !== undefined &&
    turns.get(outermost)! < 0 &&
    ![...turns.keys()].some(level => staggers(context, store, level))
  );
}

/** How far apart, in the array's indices, the level's turns are; NaN if that is not known, or if it has only one. */
function stepOf(
  frame: Frame,
  { array }: Store,
  { construct, position }: Level,
  { range, indices }: LocationFact,
  d: number,
): number {
  const { context } = frame;
  if (construct.name === "at") return NaN;
  const isOwn = only("array", frame.factOf(array))?.ranges[d] === range;
  const header = construct.headers[position];
  const isWhole = frame.factOf(header)?.kind === "range";
  const bounds = isWhole ? undefined : boundsOf(context, header);
  const step = isWhole || bounds?.length === 2 ? 1 : (indices?.step ?? (bounds && valueOf(frame.factOf(bounds[2]))));
  return (step ?? NaN) * (range.step ?? (isOwn ? 1 : NaN));
}

/** The arguments of `x.for(…)`, written in place or kept in a constant. */
function boundsOf(context: Context, header: ts.Expression): readonly ts.Expression[] | undefined {
  const { ts } = context;
  const declaration = declarationOf(context, header);
  const isKept = declaration && ts.isVariableDeclaration(declaration) && isConstant(context, declaration);
  const call = unwrap(context, (isKept && declaration.initializer) || header);
  return ts.isCallExpression(call) && intrinsicOf(context, call) === "Range.for"
    ? argumentsOf(context, call)
    : undefined;
}

function variesWithLocation(context: Context, { levels, nest }: Store, expression: ts.Node): boolean {
  const used = ingredientsOf(context, [expression], nest);
  return levels.some(({ parameter }) => mentions(context, used, parameter));
}

/** Whether an inner loop's points move with this level's location, as when each row starts on its own colour. */
function staggers(context: Context, { levels, nest }: Store, level: Level): boolean {
  return levels.some(({ construct, position }) => {
    const used = ingredientsOf(
      context,
      construct.name === "at" ? [construct.call.arguments[1]] : [construct.headers[position]],
      nest,
    );
    return (
      mentions(context, used, level.parameter) &&
      (construct.name === "at" || used.some(node => isParity(context, node)))
    );
  });
}

const isParity = ({ ts }: Context, node: ts.Node): boolean =>
  ts.isBinaryExpression(node) && ["%", "&", "^"].includes(node.operatorToken.getText());

/** Whether a test may let through only points that are not neighbours: one colour, or one front. */
function picksPoints(context: Context, store: Store, { condition, holds }: Guard): boolean {
  const { ts } = context;
  const node = unwrap(context, condition);
  if (!variesWithLocation(context, store, node)) return false;
  if (ts.isPrefixUnaryExpression(node)) return picksPoints(context, store, { condition: node.operand, holds: !holds });
  // A variable, a function or a mask may be a colouring.
  if (!ts.isBinaryExpression(node)) return true;
  const operator = node.operatorToken.getText();
  if (operator === "&&" || operator === "||")
    return [node.left, node.right].some(side => picksPoints(context, store, { condition: side, holds }));
  return (
    operator.startsWith(holds ? "==" : "!=") ||
    ingredientsOf(context, [node], store.nest).some(own => isParity(context, own))
  );
}
