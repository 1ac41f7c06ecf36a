// Follows calls from loop bodies to all the functions that they may come to.
import type ts from "typescript";
import type { Context } from "../../analyze/context";
import { baseOf, isCallable, isStatic, isTypeOnly, isVariableUse, keyTextOf } from "../../analyze/functions";
import type { Callable } from "../../analyze/functions";
import { declaresIntrinsics, intrinsicOf, symbolOf, unwrap } from "../../analyze/recognize";
import { contains, isAssignment } from "../../analyze/syntax";
import { standardName } from "../../analyze/variables";
import { isDescribable } from "../describe";
import type { Candidates } from "./candidates";
import { fits, shapesOfType } from "./kinds";
import type { CallShape } from "./kinds";
import { isForeign, resolve } from "./values";

const TAKES_NO_FUNCTIONS = /^(?:DistArray|Location|Math)\./;

export class Worklist {
  readonly reached = new Set<Callable>();
  private readonly pending: ts.Node[] = [];
  private readonly shapes = new Set<string>();
  /** For each member name that has been followed, whether all that it may stand for is known. */
  private readonly members = new Map<string, boolean>();

  /** `candidates` is asked for only when names do not suffice. */
  constructor(
    private readonly context: Context,
    private readonly candidates: () => Candidates,
  ) {}

  add(node: Callable): void {
    if (this.reached.has(node) || !isDescribable(this.context, node)) return;
    this.reached.add(node);
    this.pending.push(node);
  }

  /** A body or time loop that its site describes. */
  addBody(body: ts.Node): void {
    this.pending.push(body);
  }

  finish(): void {
    for (let root = this.pending.pop(); root !== undefined; root = this.pending.pop()) this.scan(root);
  }

  /** `callee` is called, by code in `root` if that is given. */
  call(callee: ts.Expression, root?: ts.Node, isNew = false): void {
    const { context } = this;
    const { ts, checker } = context;
    const node = unwrap(context, callee);
    if (node.kind === ts.SyntaxKind.SuperKeyword) return;
    if (this.value(node, root)) return;
    if (ts.isPropertyAccessExpression(node) && this.member(node.name.text) && this.isMethod(node)) return;
    const type = checker.getTypeAtLocation(node);
    const shapes = shapesOfType(context, type, isNew);
    if (type.flags & ts.TypeFlags.Any) shapes.push({ isNew, operands: undefined, result: "any" });
    for (const shape of shapes) this.unknownCall(shape);
  }

  unknownCall(shape: CallShape): void {
    const { context } = this;
    const key = JSON.stringify(shape);
    if (this.shapes.has(key)) return;
    this.shapes.add(key);
    for (const node of this.candidates().addressTaken()) {
      if (this.reached.has(node)) continue;
      if (context.ts.isClassLike(node) ? shape.isNew : !shape.isNew && fits(context, shape, node)) this.add(node);
    }
  }

  /** Returns whether every function of this name is known. */
  member(name: string): boolean {
    const { context } = this;
    if (!this.members.has(name)) {
      const known = (this.candidates().members.get(name) ?? []).map(node => {
        if (!isCallable(context, node)) return context.ts.isExpression(node) && this.value(node);
        this.add(node);
        return true;
      });
      this.members.set(name, !known.includes(false));
    }
    return this.members.get(name)!;
  }

  private isMethod(node: ts.PropertyAccessExpression): boolean {
    return ((symbolOf(this.context, node)?.flags ?? 0) & this.context.ts.SymbolFlags.Method) !== 0;
  }

  /** Returns whether the value is known. What `root` itself declares is a part of its description. */
  private value(node: ts.Expression, root?: ts.Node): boolean {
    const { context } = this;
    const { callables, isComplete } = resolve(context, node);
    for (const callable of callables) if (root === undefined || !contains(root, callable)) this.add(callable);
    // A package may declare a method that the program implements.
    const isMember = context.ts.isPropertyAccessExpression(node) && callables.length === 0;
    const symbol = isMember ? symbolOf(context, node) : undefined;
    const isOpen =
      symbol !== undefined && symbol.flags & context.ts.SymbolFlags.ClassMember && !isForeign(context, symbol);
    return isComplete && !isOpen;
  }

  private scan(root: ts.Node): void {
    const { context } = this;
    const { ts } = context;
    const visit = (node: ts.Node): void => {
      // A `throw` runs as it was written.
      if (isTypeOnly(context, node) || ts.isThrowStatement(node)) return;
      if (ts.isCallExpression(node) || ts.isNewExpression(node)) this.scanCall(node, root);
      else if (ts.isPropertyAccessExpression(node)) this.scanAccess(node, root);
      else if (ts.isBindingElement(node) && ts.isObjectBindingPattern(node.parent))
        this.member(keyTextOf(context, node.propertyName ?? node.name) ?? "");
      else if (ts.isElementAccessExpression(node) && ts.isStringLiteralLike(node.argumentExpression))
        this.member(node.argumentExpression.text);
      else if (ts.isIdentifier(node) && isVariableUse(context, node) && !ts.isPropertyAccessExpression(node.parent))
        this.value(node, root);
      node.forEachChild(visit);
    };
    if (!ts.isClassLike(root)) return root.forEachChild(visit);
    const base = baseOf(context, root);
    if (base !== undefined) this.call(base, undefined, true);
    for (const member of root.members) {
      if (ts.isConstructorDeclaration(member) || (ts.isPropertyDeclaration(member) && !isStatic(context, member)))
        visit(member);
    }
  }

  private scanCall(call: ts.CallExpression | ts.NewExpression, root: ts.Node): void {
    const { context } = this;
    const { ts, checker } = context;
    const callee = unwrap(context, call.expression);
    const symbol = symbolOf(context, callee);
    if (!isForeign(context, symbol)) return this.call(callee, root, ts.isNewExpression(call));
    if (ts.isPropertyAccessExpression(callee) && ["call", "apply"].includes(symbol!.name))
      this.call(callee.expression, root);
    if (TAKES_NO_FUNCTIONS.test(intrinsicOf(context, call) ?? standardName(context, callee) ?? "")) return;
    // As `map` and `overall` do, it may call what it is given.
    for (const operand of call.arguments ?? []) {
      if (!ts.isSpreadElement(operand) && shapesOfType(context, checker.getTypeAtLocation(operand), false).length > 0)
        this.call(operand, root);
    }
  }

  private scanAccess(node: ts.PropertyAccessExpression, root: ts.Node): void {
    const { context } = this;
    const { ts } = context;
    const symbol = symbolOf(context, node);
    if (!isForeign(context, symbol)) {
      if (symbol === undefined || symbol.flags & ts.SymbolFlags.ClassMember) this.member(node.name.text);
      else this.value(node, root);
    } else if (symbol!.flags & ts.SymbolFlags.Method && !declaresIntrinsics(symbol!.declarations![0].getSourceFile())) {
      this.replacements(symbol!);
    }
  }

  /** `Math.random = seeded` */
  private replacements(method: ts.Symbol): void {
    const { context } = this;
    for (const value of this.candidates().members.get(method.name) ?? []) {
      const { parent } = value;
      if (isAssignment(context, parent) && symbolOf(context, parent.left) === method) {
        this.call(parent.right);
      }
    }
  }
}
