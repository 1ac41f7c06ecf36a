// for (…) body  →  const turns = hpts.enterTimeLoop(site); for (…) { if (--turns.wait < 0 && turns.run(links)) break; body }
import path from "node:path";
import type ts from "typescript";
import { SITE_VERSION } from "../../../runtime/compiled/site";
import type { TimeLoopSite } from "../../../runtime/compiled/site";
import type { Context } from "../../analyze/context";
import { lineOf } from "../../analyze/syntax";
import type { Repeating } from "../../describe/commands";
import { descriptionOf, timeLoopSourceOf } from "../../describe/describe";
import { LinkTable } from "../../describe/links";
import type { Registrations } from "./registrations";
import type { Syntax } from "./syntax";

export interface EmittedTurns {
  readonly statement: ts.Statement;
  /** The function that describes the loop to the runtime. */
  readonly site: ts.Statement;
  /** `turns.run(links)` */
  readonly call: ts.Expression;
}

/** `rewritten` is the loop with any labels. */
export function emitTurns(
  context: Context,
  syntax: Syntax,
  registrations: Registrations,
  loop: Repeating,
  rewritten: ts.Statement,
): EmittedTurns {
  const { ts } = context;
  const { factory, transformation } = syntax;
  const table = new LinkTable();
  const site: TimeLoopSite = {
    version: SITE_VERSION,
    file: path.basename(loop.getSourceFile().fileName),
    line: lineOf(loop),
    body: descriptionOf(timeLoopSourceOf(context, loop, table)),
  };
  const [name, turns] = [syntax.name("site"), syntax.name("turns")];
  const isDue = syntax.binary(factory.createPrefixDecrement(syntax.path(turns, "wait")), "<", 0);
  const links = registrations.links(table) ?? factory.createVoidZero();
  const hasEnded = syntax.at(loop, syntax.method(turns, "run", links));
  const handOver = factory.createIfStatement(syntax.binary(isDue, "&&", hasEnded), factory.createBreakStatement());
  const inserted = (node: ts.Statement): ts.Statement => {
    const { statement } = node as ts.IterationStatement | ts.LabeledStatement;
    // The body keeps a block of its own, as its names may hide those that the links use.
    const inner = ts.isLabeledStatement(node) ? inserted(statement) : syntax.block([handOver, statement]);
    return ts.visitEachChild(node, child => (child === statement ? inner : child), transformation);
  };
  const entry = syntax.declare("Const", [[turns, syntax.method(syntax.runtime, "enterTimeLoop", name)]]);
  return {
    statement: syntax.block([...entry, inserted(rewritten)]),
    call: hasEnded,
    site: syntax.hoisted(name, [], [syntax.returns(syntax.object({ ...site }, true))]),
  };
}
