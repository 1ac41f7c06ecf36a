// Which results of `collect` are dead at the end of their block, so that a later call may fill them again.
import type ts from "typescript";
import type { Context } from "../context";
import { isConstant, unwrap } from "../recognize";
import { forEachNode, wrapped } from "../syntax";
import { Flows, hidesVariables } from "./flows";
import { libraryNameOf } from "./library";
import { homeOf, usesOf, variableOf } from "./values";

/** By block, the names of such constants. */
export type Collected = ReadonlyMap<ts.Node, readonly ts.Identifier[]>;

export function findCollected(context: Context, file: ts.SourceFile): Collected {
  const { ts } = context;
  const found = new Map<ts.Node, ts.Identifier[]>();
  if (!file.text.includes("collect")) return found;
  forEachNode(context, file, node => {
    const call = ts.isVariableDeclaration(node) && node.initializer && unwrap(context, node.initializer);
    if (!call || !ts.isCallExpression(call) || libraryNameOf(context, call) !== "collect") return;
    const variable = variableOf(context, node.name);
    if (variable === undefined || !isConstant(context, variable)) return;
    const block = homeOf(context, variable);
    if (!ts.isBlock(block) || hidesVariables(context, block)) return;
    const isDone = (read: ts.Identifier): boolean =>
      givesOnlyNumbers(context, read) && new Flows(context).runsWithin(read, block);
    if (usesOf(context, variable.name).reads.every(isDone))
      found.set(block, [...(found.get(block) ?? []), variable.name]);
  });
  return found;
}

/** `w[k]`, `w.length` and `for (const v of w)` give no way to its buffer. */
function givesOnlyNumbers(context: Context, read: ts.Identifier): boolean {
  const { ts, checker } = context;
  const node = wrapped(context, read);
  const { parent } = node;
  if (ts.isPropertyAccessExpression(parent)) return parent.name.text === "length";
  if (ts.isForOfStatement(parent)) return parent.expression === node;
  if (!ts.isElementAccessExpression(parent) || parent.expression !== node) return false;
  const key = checker.getTypeAtLocation(parent.argumentExpression);
  return (key.isUnion() ? key.types : [key]).every(({ flags }) => flags & ts.TypeFlags.NumberLike);
}
