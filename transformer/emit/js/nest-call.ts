// overall(x, body)  →  hpts.nest(site, [x], { inputs, assign, loops, library: x => overall(x, body) })
import path from "node:path";
import type ts from "typescript";
import { SITE_VERSION } from "../../../runtime/compiled/site";
import type { Context } from "../../analyze/context";
import { unwrap } from "../../analyze/recognize";
import type { Program } from "../../../kernel/ir/nodes";
import type { Construct } from "../../nests/construct";
import type { Nest } from "../../nests/nest";
import { lineOf } from "../../nests/symbols";
import { assemble, emitModule } from "../../../kernel/targets/wasm/module";
import { emitNumericLoops } from "./numeric";
import { emitSplicedLoops } from "./spliced/constructs";
import { SpliceState } from "./spliced/splice-state";
import type { Syntax } from "./syntax";

export interface EmittedNest {
  readonly call: ts.Expression;
  /** The function that describes the nest to the runtime. Being hoisted, it works even in a cycle of imports. */
  readonly site: ts.Statement;
}

export function emitNest(
  context: Context,
  syntax: Syntax,
  nest: Nest,
  rewrite: (node: ts.Node) => ts.Node,
): EmittedNest {
  const { factory } = syntax;
  const { construct, tier } = nest;
  const { call } = construct;
  const program = nest.kernel?.program;
  const state = program === undefined ? new SpliceState(context, syntax, construct, rewrite) : undefined;
  const loops = state === undefined ? emitNumericLoops(syntax, program!) : emitSplicedLoops(state);
  const { captured, levels, references } = (program ?? state!).signature;
  const closures = syntax.object(
    {
      inputs: syntax.arrow([], syntax.value(captured.map(input => syntax.invariant(input)))),
      assign: program && emitAssign(syntax, program),
      loops,
      library: emitLibrary(context, syntax, construct),
    },
    true,
  );

  const name = syntax.name("nest");
  const description = syntax.object(
    {
      version: SITE_VERSION,
      file: path.basename(call.getSourceFile().fileName),
      line: lineOf(call),
      tier,
      at: construct.form === "at",
      levels,
      references,
      kernel: program && describeKernel(syntax, program),
    },
    true,
  );
  return {
    call: syntax.at(
      call,
      syntax.method(syntax.runtime, "nest", name, syntax.value(construct.operands.map(rewrite)), closures),
    ),
    site: factory.createFunctionDeclaration(
      undefined,
      undefined,
      name,
      undefined,
      [],
      undefined,
      syntax.block([factory.createReturnStatement(description)]),
    ),
  };
}

function describeKernel(syntax: Syntax, program: Program): ts.Expression {
  const { scalars, tables } = program;
  const raise = syntax.name("raise");
  const faults = program.faults.map(({ kind, target, dimension }) => ({ kind, target, dimension }));
  const raisers = program.faults.map(({ node }) =>
    syntax.arrow([raise], syntax.at(node, syntax.factory.createCallExpression(raise, undefined, []))),
  );
  return syntax.object({ scalars, tables, faults, raisers, code: assemble(emitModule(program)) }, true);
}

function emitAssign(syntax: Syntax, { outputs }: Program): ts.Expression | undefined {
  const values = syntax.name("values");
  return outputs.length === 0
    ? undefined
    : syntax.arrow(
        [values],
        outputs.map(({ name }, position) => syntax.statement(syntax.binary(name, "=", syntax.path(values, position)))),
      );
}

/** The call as written, but on operands that have been evaluated already. */
function emitLibrary(context: Context, syntax: Syntax, { call, form, operands }: Construct): ts.Expression {
  const names = operands.map(() => syntax.name("operand"));
  const body = call.arguments[call.arguments.length - 1];
  const callee =
    form === "method"
      ? syntax.path(names[0], (unwrap(context, call.expression) as ts.PropertyAccessExpression).name.text)
      : call.expression;
  return syntax.arrow(
    names,
    syntax.factory.updateCallExpression(call, callee, undefined, form === "method" ? [body] : [...names, body]),
  );
}
