// Rewrites one file: its nests, and the functions that some loop may reach.
import type ts from "typescript";
import type { Context } from "../../analyze/context";
import { nestAt } from "../../analyze/nests";
import { isFunctionValue } from "../../analyze/syntax";
import type { Repeating } from "../../describe/commands";
import type { Demands } from "../../describe/reach/described";
import { withMembers } from "./definitions";
import { emitNest } from "./nest-call";
import { Registrations } from "./registrations";
import type { Surroundings } from "./spliced/splice-state";
import type { Syntax } from "./syntax";
import { emitPause, emitTimeLoop } from "./time-loops";
import { emitTurns } from "./turns";

export interface FilePlan extends Demands {
  /** Whether it may have nests. */
  readonly usesHpts: boolean;
  /** Is told of a fault of the transformer's own, which has left `node` as it was written. */
  onFault(node: ts.Node, fault: unknown): void;
}

export class FileRewriter implements Surroundings {
  private readonly sites: ts.Statement[] = [];
  readonly registrations: Registrations;
  /** The calls that give a time loop to compiled turns, each with its loop. */
  readonly handOvers = new Map<ts.Node, ts.Node>();

  constructor(
    private readonly context: Context,
    private readonly syntax: Syntax,
    private readonly plan: FilePlan,
  ) {
    this.registrations = new Registrations(context, syntax, plan.described);
  }

  rewrite(file: ts.SourceFile): ts.SourceFile {
    const { ts } = this.context;
    const { transformation } = this.syntax;
    const rewritten = ts.visitEachChild(file, this.visit, transformation);
    const statements = [...this.withRegistrations(rewritten.statements), ...this.sites, ...this.registrations.finish()];
    const needsRuntime = this.sites.length + this.plan.loops.size + this.plan.paused.size > 0;
    if (needsRuntime) return this.syntax.withRuntime(rewritten, statements);
    return statements.length === rewritten.statements.length ? file : this.syntax.withStatements(rewritten, statements);
  }

  readonly visit = (node: ts.Node): ts.Node => {
    const { ts } = this.context;
    const { loops, paused, turning } = this.plan;
    const visited = this.rewriteNode(node);
    if (paused.has(node)) return emitPause(this.syntax, node, visited as ts.Expression);
    // A loop keeps its labels.
    let loop = node;
    while (ts.isLabeledStatement(loop)) loop = loop.statement;
    if (!(loops.has(loop) || turning.has(loop)) || ts.isLabeledStatement(ts.getOriginalNode(node).parent))
      return visited;
    const statement = turning.has(loop) ? this.turns(loop as Repeating, visited as ts.Statement) : visited;
    return loops.has(loop) ? emitTimeLoop(this.syntax, loop, statement as ts.Statement) : statement;
  };

  private turns(loop: Repeating, visited: ts.Statement): ts.Statement {
    return this.guarded(loop, visited, () => {
      const { statement, site, call } = emitTurns(this.context, this.syntax, this.registrations, loop, visited);
      this.sites.push(site);
      this.handOvers.set(call, loop);
      return statement;
    });
  }

  private rewriteNode(node: ts.Node): ts.Node {
    const { context, syntax, registrations } = this;
    const { ts } = context;
    // What an earlier transformer made has no types.
    const isParsed = node.pos >= 0 && ts.isParseTreeNode(node);
    if (isParsed && this.plan.usesHpts && ts.isCallExpression(node)) {
      const call = this.guarded(node, undefined, () => this.nest(node));
      if (call !== undefined) return call;
    }
    const visited = ts.visitEachChild(node, this.visit, syntax.transformation);
    if (!isParsed || this.plan.described.size === 0) return visited;
    if (isFunctionValue(context, node))
      return this.guarded(node, visited, () => registrations.expression(node, visited as ts.Expression));
    if (ts.isObjectLiteralExpression(node))
      return this.guarded(node, visited, () => registrations.literal(node, visited as ts.Expression));
    if (ts.isClassLike(node)) return this.guarded(node, visited, () => this.class(node, visited as typeof node));
    return this.block(visited);
  }

  private nest(call: ts.CallExpression): ts.Expression | undefined {
    const brief = this.plan.briefNests.get(call);
    const construct = brief ?? nestAt(this.context, call);
    if (construct === undefined) return undefined;
    const nest = emitNest(this.context, this.syntax, this, construct, brief !== undefined);
    this.sites.push(nest.site);
    return nest.call;
  }

  private class(node: ts.ClassLikeDeclaration, visited: ts.ClassLikeDeclaration): ts.Node {
    const added = this.registrations.classMembers(node);
    return added.length === 0 ? visited : withMembers(this.syntax, visited, added);
  }

  private block(node: ts.Node): ts.Node {
    const { ts } = this.context;
    const { factory } = this.syntax;
    if (ts.isBlock(node)) return factory.updateBlock(node, this.withRegistrations(node.statements));
    if (ts.isModuleBlock(node)) return factory.updateModuleBlock(node, this.withRegistrations(node.statements));
    if (ts.isDefaultClause(node)) return factory.updateDefaultClause(node, this.withRegistrations(node.statements));
    if (!ts.isCaseClause(node)) return node;
    return factory.updateCaseClause(node, node.expression, this.withRegistrations(node.statements));
  }

  /** Registers the functions that a list of statements declares, at its top, as they can be called from there. */
  withRegistrations(statements: readonly ts.Statement[]): readonly ts.Statement[] {
    const { ts } = this.context;
    const { factory } = this.syntax;
    const added: ts.Statement[] = [];
    const result = statements.map(statement => {
      const node = ts.getOriginalNode(statement);
      if (!ts.isFunctionDeclaration(statement) || !ts.isFunctionDeclaration(node) || !this.plan.described.has(node))
        return statement;
      return this.guarded(node, statement, () => {
        const name = node.name ? factory.createIdentifier(node.name.text) : factory.getGeneratedNameForNode(node);
        added.push(this.registrations.declaration(node, name));
        if (node.name !== undefined) return statement;
        const { modifiers, typeParameters, parameters, type, body } = statement;
        return factory.updateFunctionDeclaration(
          statement,
          modifiers,
          undefined,
          name,
          typeParameters,
          parameters,
          type,
          body,
        );
      });
    });
    if (added.length === 0) return statements;
    result.splice(this.syntax.afterDirectives(result), 0, ...added);
    return result;
  }

  private guarded<T>(node: ts.Node, fallback: T, rewrite: () => T): T {
    try {
      return rewrite();
    } catch (fault) {
      if (fault instanceof this.context.ts.OperationCanceledException) throw fault;
      this.plan.onFault(node, fault);
      return fallback;
    }
  }
}
