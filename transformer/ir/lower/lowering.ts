// The state shared by the functions that turn a nest's source into a Program.
import type ts from "typescript";
import type { Fault } from "../../../runtime/compiled/site";
import type { Context } from "../../analyze/context";
import { invariantOf, literal, source } from "../../nests/invariant";
import type { Invariant, Names } from "../../nests/invariant";
import type { Origin } from "../../nests/signature";
import { declaredIn, quote } from "../../nests/symbols";
import { numberIn, read } from "../build";
import { Unsupported } from "../nodes";
import type { Expr, Label, Program, Statement, Type, Variable } from "../nodes";
import { assignedIn, readsAny } from "../walk";

export interface Place {
  readonly kind: "location";
  readonly origin: Origin;
  readonly index: () => Expr;
  readonly shift: Expr;
}

/** What a name in the body stands for. */
export type Binding =
  /** A number, boolean or bigint that never changes. */
  | { readonly kind: "value"; readonly value: Expr; readonly invariant?: Invariant }
  | { readonly kind: "variable"; readonly variable: Variable }
  /** An array, range, table or other object from outside the nest. */
  | { readonly kind: "object"; readonly invariant: Invariant }
  | { readonly kind: "function" }
  | Place;

/** Where `return`, `break` and `continue` go in the function being lowered. */
export interface FunctionScope {
  readonly node: ts.Node;
  readonly exit: Label;
  readonly result: Variable | undefined;
  readonly jumps: {
    readonly names: readonly string[];
    readonly breaks: Label;
    readonly continues?: Label;
    readonly labelOnly?: boolean;
  }[];
}

/** Thrown on finding that a captured variable is assigned, as earlier reads took it for a constant. */
export class AssignsCaptured {
  constructor(readonly symbol: ts.Symbol) {}
}

export class Lowering implements Names {
  readonly steadyFields: boolean = true;
  readonly bindings = new Map<ts.Symbol, Binding>();
  readonly functions: FunctionScope[] = [];
  /** Variables that may hold `undefined` from past the end of a table, which a kernel knows only as NaN. */
  readonly maybeUndefined = new Set<Variable>();
  /** The innermost level around the code being lowered. */
  level = -1;
  /** How many copies of that code unrolling is making. */
  copies = 1;
  private statements: Statement[] = [];

  constructor(
    readonly context: Context,
    readonly program: Program,
    readonly nest: ts.CallExpression,
    readonly assigned: ReadonlySet<ts.Symbol>,
  ) {}

  get hasThis(): boolean {
    const { ts } = this.context;
    const thisOwner = (node: ts.Node): ts.Node | undefined =>
      ts.findAncestor(
        node,
        outer => (ts.isFunctionLike(outer) && !ts.isArrowFunction(outer)) || ts.isClassElement(outer),
      );
    return (
      this.functions.length === 0 || thisOwner(this.functions[this.functions.length - 1].node) === thisOwner(this.nest)
    );
  }

  variable(symbol: ts.Symbol, name: ts.Identifier): Invariant | undefined {
    const binding = this.bindings.get(symbol);
    if (binding === undefined)
      return this.assigned.has(symbol) || !this.isCaptured(symbol, name) ? undefined : source(name);
    if (binding.kind === "object") return binding.invariant;
    const known = binding.kind === "value" ? numberIn(binding.value) : undefined;
    return known !== undefined ? literal(known) : binding.kind === "value" ? binding.invariant : undefined;
  }

  /** Whether `name` means the same variable just above the nest; in a helper it may be one that the nest cannot see. */
  isCaptured(symbol: ts.Symbol, name: ts.Identifier): boolean {
    const { ts, checker } = this.context;
    if (name.text === "arguments" || this.functions.some(scope => declaredIn(symbol, scope.node))) return false;
    const visible = checker.resolveName(name.text, this.nest, ts.SymbolFlags.Value | ts.SymbolFlags.Alias, false);
    return (
      visible !== undefined &&
      checker.getExportSymbolOfSymbol(
        visible.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(visible) : visible,
      ) === symbol
    );
  }

  invariant(expression: ts.Expression): Invariant | undefined {
    return invariantOf(this.context, this, expression);
  }

  emit(...statements: readonly Statement[]): void {
    this.statements.push(...statements);
  }

  /** The statements that `lower` emits, kept aside, and its result. */
  capture<T>(lower: () => T): [Statement[], T] {
    const outer = this.statements;
    this.statements = [];
    try {
      const result = lower();
      return [this.statements, result];
    } finally {
      this.statements = outer;
    }
  }

  /** An expression that is cheap to repeat and keeps the value that `value` has now. */
  keep(value: Expr, name = "t"): Expr {
    if (value.kind === "constant" || (value.kind === "read" && !value.variable.mutable)) return value;
    const variable = this.program.variable(name, value.type);
    if (!readsAny(value, other => other.mutable)) variable.definition = value;
    this.assign(variable, value, true);
    return read(variable);
  }

  assign(variable: Variable, value: Expr, declares: boolean): void {
    if (variable.type !== value.type)
      throw new Unsupported(`${variable.name} holds both a ${variable.type} and a ${value.type}`);
    if (this.mayBeUndefined(value)) this.maybeUndefined.add(variable);
    this.emit({ kind: "assign", variable, value, declares });
  }

  mayBeUndefined(value: Expr): boolean {
    if (value.kind === "select") return this.mayBeUndefined(value.yes) || this.mayBeUndefined(value.no);
    return value.kind === "element" || (value.kind === "read" && this.maybeUndefined.has(value.variable));
  }

  /** Lowers operands from left to right. One goes into a temporary if a later one assigns what it reads. */
  inOrder(operands: readonly (() => Expr)[]): Expr[] {
    const lowered = operands.map(operand => this.capture(operand));
    return lowered.map(([statements, value], position) => {
      this.emit(...statements);
      const following = lowered.slice(position + 1).flatMap(([later]) => later);
      const changed = assignedIn(following);
      // A partial result is computed as soon as it can be, which frees the registers of its operands.
      const isPartial = following.length > 0 && !readsAny(value, variable => variable.mutable);
      return isPartial || readsAny(value, variable => changed.has(variable)) ? this.keep(value) : value;
    });
  }

  fault(fault: Fault, node: ts.Node): number {
    return this.program.faults.push({ ...fault, node }) - 1;
  }

  /** The type of a node, if all its values are numbers, booleans or bigints. */
  scalarType(node: ts.Node): Type | undefined {
    return this.scalarTypeOf(this.context.checker.getTypeAtLocation(node));
  }

  scalarTypeOf(declared: ts.Type): Type | undefined {
    const { ts, checker } = this.context;
    const type = checker.getBaseConstraintOfType(declared) ?? declared;
    const all = (flags: ts.TypeFlags): boolean =>
      (type.isUnion() ? type.types : [type]).every(member => member.flags & flags);
    return all(ts.TypeFlags.NumberLike)
      ? "number"
      : all(ts.TypeFlags.BooleanLike)
        ? "boolean"
        : all(ts.TypeFlags.BigIntLike)
          ? "bigint"
          : undefined;
  }
}

/** `problem` completes a sentence whose subject is the node. */
export const unsupported = (node: ts.Node, problem = "is not numeric code that a kernel can run"): Unsupported =>
  new Unsupported(`${quote(node)} ${problem}`);
