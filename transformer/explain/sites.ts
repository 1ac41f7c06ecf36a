// Where a program calls its functions and makes its objects.
import type ts from "typescript";
import type { Context } from "../analyze/context";
import { nameOf } from "../analyze/functions";
import { symbolOf, unwrap } from "../analyze/recognize";
import { forEachNode, receiverOf } from "../analyze/syntax";
import { resolve } from "../describe/reach/values";

export class Sites {
  readonly constructions: ts.NewExpression[] = [];
  /** By the last name of the callee. */
  private readonly calls = new Map<string, ts.CallExpression[]>();

  constructor(
    private readonly context: Context,
    files: readonly ts.SourceFile[],
  ) {
    const { ts } = context;
    for (const file of files) {
      forEachNode(context, file, node => {
        if (ts.isNewExpression(node)) this.constructions.push(node);
        if (!ts.isCallExpression(node)) return;
        const callee = unwrap(context, node.expression);
        const name = ts.isPropertyAccessExpression(callee) ? callee.name : callee;
        if (ts.isMemberName(name) && !this.calls.get(name.text)?.push(node)) this.calls.set(name.text, [node]);
      });
    }
  }

  callsOf(node: ts.FunctionLikeDeclaration): ts.CallExpression[] {
    const { context } = this;
    const { ts } = context;
    return (this.calls.get(nameOf(context, node) ?? "") ?? []).filter(({ expression, arguments: operands }) => {
      if (operands.some(ts.isSpreadElement)) return false;
      const declaration = symbolOf(context, expression)?.valueDeclaration;
      const isMember = declaration === node || declaration === node.parent;
      return isMember || resolve(context, expression).callables.includes(node);
    });
  }

  /** The number of subscripts with which an array of this name is read somewhere. */
  rankOf(name: string): number | undefined {
    return this.calls.get("at")?.find(call => receiverOf(this.context, call)?.getText() === name)?.arguments.length;
  }
}
