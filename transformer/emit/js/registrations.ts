// Ties functions to their descriptions:  const f = x => …  →  const f = describe({ f: x => … }.f, code_1, links)
import type ts from "typescript";
import type { Context } from "../../analyze/context";
import { isStatic, keyTextOf } from "../../analyze/functions";
import type { Callable } from "../../analyze/functions";
import { descriptionOf, sourceOf } from "../../describe/describe";
import { LinkTable } from "../../describe/links";
import { holderOf, keepingName, lastingMembers } from "./definitions";
import { emitLinks } from "./links";
import { emitRegister } from "./register";
import type { Syntax } from "./syntax";

type Member = ts.MethodDeclaration | ts.AccessorDeclaration;

/** The registrations of one file. Each method takes a node as it was parsed, and as it has been rewritten. */
export class Registrations {
  private readonly register: ts.Identifier;
  /** A function inside a body is emitted more than once. */
  private readonly codes = new Map<string, { readonly name: ts.Identifier; readonly statement: ts.Statement }>();

  constructor(
    private readonly context: Context,
    private readonly syntax: Syntax,
    private readonly described: ReadonlySet<ts.Node>,
  ) {
    this.register = syntax.name("describe");
  }

  /** What goes at the end of the file. */
  finish(): ts.Statement[] {
    const statements = [...this.codes.values()].map(code => code.statement);
    return statements.length === 0 ? [] : [emitRegister(this.syntax, this.register), ...statements];
  }

  links(table: LinkTable): ts.Expression | undefined {
    return emitLinks(this.syntax, table, method => (this.described.has(method) ? readerName(method) : undefined));
  }

  expression(node: ts.ArrowFunction | ts.FunctionExpression, rewritten: ts.Expression): ts.Expression {
    const named = this.described.has(node) ? keepingName(this.context, this.syntax, node, rewritten) : undefined;
    return named === undefined ? rewritten : this.alone(node, named);
  }

  /** The statement for the top of the declaration's block. `name` is what the emitted function is called. */
  declaration(node: ts.FunctionDeclaration, name: ts.Identifier): ts.Statement {
    return this.syntax.statement(this.alone(node, name));
  }

  literal(node: ts.ObjectLiteralExpression, rewritten: ts.Expression): ts.Expression {
    return this.membersOf(node.properties).reduce(
      (object, member) => this.alone(member, object, ...this.placeOf(member)),
      rewritten,
    );
  }

  /** The members to put before a class's own. */
  classMembers(node: ts.ClassLikeDeclaration): ts.ClassElement[] {
    const { context, syntax } = this;
    const { ts } = context;
    const { factory } = syntax;
    const members = this.membersOf(node.members);
    const isPrivate = (member: Member): boolean => ts.isPrivateIdentifier(member.name);
    const readers = members.filter(isPrivate).map(member => this.reader(member as ts.MethodDeclaration));

    const table = new LinkTable();
    const links = syntax.name("links");
    const calls = this.described.has(node)
      ? [syntax.call(this.register, factory.createThis(), this.code(node, table), links)]
      : [];
    for (const member of members.filter(each => !isPrivate(each))) {
      const owner = holderOf(context, syntax, member);
      calls.push(syntax.call(this.register, owner, this.code(member, table), links, ...this.placeOf(member)));
    }
    if (calls.length === 0) return readers;
    const block = syntax.block([
      ...syntax.declare("Const", [[links, this.links(table) ?? factory.createVoidZero()]]),
      ...calls.map(call => syntax.statement(call)),
    ]);
    return [factory.createClassStaticBlockDeclaration(block), ...readers];
  }

  /** Only an instance gives a private method, so it is registered as it is read:  #m$described() { return describe(this.#m, …); } */
  private reader(method: ts.MethodDeclaration): ts.ClassElement {
    const { context, syntax } = this;
    const { factory } = syntax;
    const name = factory.createPrivateIdentifier(method.name.getText());
    const value = this.alone(method, factory.createPropertyAccessExpression(factory.createThis(), name));
    return factory.createMethodDeclaration(
      isStatic(context, method) ? [factory.createModifier(context.ts.SyntaxKind.StaticKeyword)] : undefined,
      undefined,
      factory.createPrivateIdentifier(readerName(method)),
      undefined,
      undefined,
      [],
      undefined,
      syntax.block([syntax.returns(value)]),
    );
  }

  private membersOf(all: readonly (ts.ClassElement | ts.ObjectLiteralElementLike)[]): Member[] {
    return lastingMembers(this.context, all).filter((member): member is Member => this.described.has(member));
  }

  /** A member's key, and the part of its property descriptor that it is. */
  private placeOf(member: Member): [key: string, part: string] {
    const { ts } = this.context;
    const part = ts.isGetAccessor(member) ? "get" : ts.isSetAccessor(member) ? "set" : "value";
    return [keyTextOf(this.context, member.name)!, part];
  }

  /** A registration with links of its own. */
  private alone(node: Callable, value: ts.Expression, ...place: readonly string[]): ts.Expression {
    const table = new LinkTable();
    const code = this.code(node, table);
    const links = this.links(table) ?? this.syntax.factory.createVoidZero();
    return this.syntax.call(this.register, value, code, links, ...place);
  }

  private code(node: Callable, table: LinkTable): ts.Identifier {
    const { syntax } = this;
    const description = descriptionOf(sourceOf(this.context, node, table, syntax.transformation.getCompilerOptions()));
    const key = `${node.pos} ${description.id}`;
    if (!this.codes.has(key)) {
      const name = syntax.name("code");
      this.codes.set(key, { name, statement: syntax.hoisted(name, [], [syntax.returns(description)]) });
    }
    return this.codes.get(key)!.name;
  }
}

const readerName = (method: ts.MethodDeclaration): string => `${method.name.getText()}$described`;
