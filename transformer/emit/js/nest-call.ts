// overall(x, body)  →  hpts.nest(site, [x, body], { links, inputs, loops, library: (x, body) => overall(x, body) })
import path from "node:path";
import type ts from "typescript";
import { SITE_VERSION } from "../../../runtime/compiled/site";
import type { Site } from "../../../runtime/compiled/site";
import type { Context } from "../../analyze/context";
import { isMethodCall, obstacleToSplicing } from "../../analyze/nests";
import { unwrap } from "../../analyze/recognize";
import { lineOf } from "../../analyze/syntax";
import type { Construct } from "../../analyze/syntax";
import { descriptionOf, digest, isDescribable, sourceOf } from "../../describe/describe";
import { LinkTable } from "../../describe/links";
import { emitSplicedLoops } from "./spliced/constructs";
import { SpliceState } from "./spliced/splice-state";
import type { Surroundings } from "./spliced/splice-state";
import type { Syntax } from "./syntax";

export interface EmittedNest {
  readonly call: ts.Expression;
  /** The function that describes the nest to the runtime. */
  readonly site: ts.Statement;
}

export function emitNest(
  context: Context,
  syntax: Syntax,
  surroundings: Surroundings,
  construct: Construct,
  isBrief: boolean,
): EmittedNest {
  const { call, body, inline } = construct;
  const { registrations, visit: rewrite } = surroundings;
  const table = new LinkTable();
  const description =
    inline && isDescribable(context, inline) ? descriptionOf(sourceOf(context, inline, table, {})) : undefined;
  const unspliced = obstacleToSplicing(context, construct);
  const state = unspliced === undefined ? new SpliceState(context, syntax, construct, surroundings) : undefined;
  const loops = state && emitSplicedLoops(state);
  const closures = {
    links: registrations.links(table),
    inputs: state && syntax.arrow([], syntax.value(state.signature.captured.map(input => syntax.invariant(input)))),
    loops,
    library: emitLibrary(context, syntax, construct),
  };

  const file = path.basename(call.getSourceFile().fileName);
  const line = lineOf(call);
  const site: Site = {
    version: SITE_VERSION,
    file,
    line,
    at: construct.name === "at",
    id: digest([file, line, call.getText(), description?.id].join("\n")),
    levels: state?.signature.levels ?? [],
    references: state?.signature.references ?? [],
    unspliced,
    brief: isBrief || undefined,
    body: description,
  };
  // Where there are loops, the body as written is only their fallback, and rewriting it too would double the code at each depth.
  const operands = [...construct.operands.map(rewrite), state === undefined ? rewrite(body) : body];
  const name = syntax.name("site");
  return {
    call: syntax.at(
      call,
      syntax.method(syntax.runtime, "nest", name, syntax.value(operands), syntax.object(closures, true)),
    ),
    site: syntax.hoisted(name, [], [syntax.returns(syntax.object({ ...site }, true))]),
  };
}

/** The call as written, but on operands that have been evaluated already. */
function emitLibrary(context: Context, syntax: Syntax, { call, operands }: Construct): ts.Expression {
  const isMethod = isMethodCall(context, call);
  const names = [...operands.map((_, k) => syntax.sharedName(`operand${k}`)), syntax.sharedName("body")];
  const callee = isMethod
    ? syntax.path(names[0], (unwrap(context, call.expression) as ts.PropertyAccessExpression).name.text)
    : call.expression;
  const given = isMethod ? names.slice(1) : names;
  return syntax.arrow(names, syntax.factory.updateCallExpression(call, callee, undefined, given));
}
