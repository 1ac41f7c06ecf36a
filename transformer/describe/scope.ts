// The names of one description: its own variables by number, and all else by link.
import path from "node:path";
import type ts from "typescript";
import type { Stability, Target, Term } from "../../runtime/compiled/description";
import type { Context } from "../analyze/context";
import { isConstant, symbolOf, unwrap } from "../analyze/recognize";
import { contains, lineOf } from "../analyze/syntax";
import { standardName, writesTo } from "../analyze/variables";
import type { LinkTable } from "./links";

const STANDARD_OWNER = /^(?:Math|Number|BigInt|Array|Object|(?:Big)?(?:Int|Uint|Float)\d+(?:Clamped)?Array)$/;

export const unknown = (node: ts.Node, what: string): Term => ["unknown", lineOf(node), what];

export class Scope {
  readonly names: string[] = [];
  private readonly declarations = new Map<ts.Node, number>();

  /** `root` is the outermost function, the class, or a time loop. */
  constructor(
    readonly context: Context,
    readonly root: ts.Node,
    readonly table: LinkTable,
  ) {}

  /** The declaration of a variable of the described code. */
  localDeclarationOf(name: ts.Identifier): ts.Node | undefined {
    const { context, root } = this;
    const declaration = symbolOf(context, name)?.valueDeclaration;
    if (declaration === undefined || declaration === root || !contains(root, declaration)) return undefined;
    // A time loop has started by the time that its turns are handed over.
    const start = context.ts.isForStatement(root) ? root.initializer : undefined;
    return start !== undefined && contains(start, declaration) ? undefined : declaration;
  }

  /** By declaration, since a parameter property has two symbols. */
  numberOf(name: ts.Identifier): number {
    const declaration = this.localDeclarationOf(name) ?? name.parent;
    if (!this.declarations.has(declaration)) this.declarations.set(declaration, this.fresh(name.text));
    return this.declarations.get(declaration)!;
  }

  fresh(name: string): number {
    return this.names.push(name) - 1;
  }

  /** Whether links cannot reach a name that is not local either. */
  isOutOfReach(name: ts.Identifier): boolean {
    const { context, root } = this;
    if (name.text === "arguments") return true;
    return context.ts.isFunctionExpression(root) && symbolOf(context, name)?.valueDeclaration === root;
  }

  /** Whether `this` at `node` comes from outside the described code. */
  capturesThis(node: ts.Node): boolean {
    const { ts } = this.context;
    if (!ts.isArrowFunction(this.root) && !ts.isIterationStatement(this.root, false)) return false;
    const owner = ts.findAncestor(
      node,
      outer => outer === this.root || (ts.isFunctionLike(outer) && !ts.isArrowFunction(outer)),
    );
    return owner === this.root;
  }

  /** Whether `node` is a member of an enum, namespace or standard object, reached by names from outside. */
  isQualifiedName(node: ts.PropertyAccessExpression | ts.ElementAccessExpression): boolean {
    const { context } = this;
    const { ts } = context;
    if (ts.isOptionalChain(node)) return false;
    const owner = unwrap(context, node.expression);
    const isOuter = ts.isIdentifier(owner)
      ? this.localDeclarationOf(owner) === undefined
      : ts.isPropertyAccessExpression(owner) && this.isQualifiedName(owner);
    if (!isOuter) return false;
    const flags = symbolOf(context, owner)?.flags ?? 0;
    if (ts.isElementAccessExpression(node))
      return (flags & ts.SymbolFlags.Enum) !== 0 && ts.isStringLiteralLike(node.argumentExpression);
    if (!(flags & (ts.SymbolFlags.ValueModule | ts.SymbolFlags.Enum)))
      return STANDARD_OWNER.test(standardName(context, owner) ?? "");
    // A class may be a namespace too, and its static methods need their `this`.
    return !((symbolOf(context, node)?.flags ?? 0) & ts.SymbolFlags.ClassMember);
  }

  outer(node: ts.Expression, isWritten: boolean): Target {
    const name = node.getText().replace(/\s+/g, "");
    const read = this.table.add({ kind: "read", node }, name);
    const write = isWritten ? this.table.add({ kind: "write", node }, name) : -1;
    return ["outer", name, read, write, isWritten ? "variable" : stabilityOf(this.context, node)];
  }

  /** The link to the class that `super` is written in, if one can be made. */
  classLink(node: ts.Node): { link: number; isStatic: boolean } | undefined {
    const { ts } = this.context;
    const member = ts.findAncestor(node, outer => ts.isClassElement(outer) || outer === this.root) as ts.ClassElement;
    if (!ts.isClassElement(member) || !ts.isClassLike(member.parent)) return undefined;
    const isStatic = (ts.getCombinedModifierFlags(member) & ts.ModifierFlags.Static) !== 0;
    const hasOwnLinks = member === this.root && member.name !== undefined && ts.isPrivateIdentifier(member.name);
    if (!hasOwnLinks) return { link: this.table.add({ kind: "class" }, ""), isStatic };
    const { name } = member.parent;
    return name && { link: this.table.add({ kind: "read", node: name }, name.text), isStatic };
  }
}

/** `#name`, and the place of its class. */
export function privateKeyOf(member: ts.NamedDeclaration): string {
  const owner = member.parent;
  return `${member.name!.getText()} ${path.basename(owner.getSourceFile().fileName)}:${owner.getStart()}`;
}

function stabilityOf(context: Context, node: ts.Expression): Stability {
  const { ts, checker } = context;
  if (node.kind === ts.SyntaxKind.ThisKeyword || standardName(context, node) !== undefined) return "constant";
  // Only an enum's member is read by a subscript.
  if (ts.isElementAccessExpression(node)) return "literal";
  const symbol = symbolOf(context, node);
  const declaration = symbol?.valueDeclaration;
  if (symbol === undefined || declaration === undefined) return "variable";
  if (ts.isEnumMember(declaration)) return "literal";
  if (isConstant(context, declaration)) {
    const isPrimitive = ts.isVariableDeclaration(declaration) && checker.getTypeOfSymbol(symbol).isLiteral();
    return isPrimitive ? "literal" : "constant";
  }
  if (!(symbol.flags & ts.SymbolFlags.Variable)) return "constant";
  // A namespace's variable can be assigned as its member, from anywhere.
  const isOpen =
    declaration.getSourceFile().isDeclarationFile || ts.findAncestor(declaration, ts.isModuleBlock) !== undefined;
  return isOpen || writesTo(context, symbol).length > 0 ? "variable" : "constant";
}
