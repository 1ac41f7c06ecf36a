// What the code outside loop bodies calls, as far as a time loop cares: nests, the program's own functions, or the unknown.
import type ts from "typescript";
import type { Context } from "../../analyze/context";
import { isCallable, isTypeOnly } from "../../analyze/functions";
import type { Callable } from "../../analyze/functions";
import { briefNestAt, nestAt } from "../../analyze/nests";
import { declaresIntrinsics, intrinsicOf, symbolOf, unwrap } from "../../analyze/recognize";
import { isWritten, wrapped } from "../../analyze/syntax";
import type { Construct } from "../../analyze/syntax";
import { standardName } from "../../analyze/variables";
import type { Candidates } from "./candidates";
import { fits, shapesOfType } from "./kinds";
import { resolve } from "./values";

/** A call, or the reading of a getter. */
export interface CallSite {
  readonly node: ts.Expression;
  readonly targets: Set<Callable>;
  /** Whether it may come to code outside the program that reads a clock, waits or shows something. */
  isOpaque: boolean;
}

export type Root = Callable | ts.IterationStatement;

/** Of a function or a loop, without the functions that it declares. */
export interface Calls {
  readonly sites: CallSite[];
  readonly briefNests: Construct[];
  hasNest: boolean;
  /** Where other code may run in its midst, with no call: see `interrupts`. */
  readonly possibleInterruptions: ts.Node[];
}

const LANGUAGE = /(?:^|\/)lib\.es[\w.]+\.d\.ts$/;
const NOT_INERT =
  /^(?:Date|Atomics|Promise|Intl|eval|Reflect|(?:Callable|Newable)?Function|(?:Async)?(?:Generator|Iterator))/;
const MOST_HOPS = 4;

export class CallFinder {
  constructor(
    private readonly context: Context,
    private readonly candidates: () => Candidates,
  ) {}

  callsIn(root: Root): Calls {
    const { context } = this;
    const { ts } = context;
    const calls: Calls = { sites: [], briefNests: [], hasNest: false, possibleInterruptions: [] };
    const visit = (node: ts.Node): void => {
      if (isTypeOnly(context, node)) return;
      if (node !== root && isCallable(context, node) && !(ts.isConstructorDeclaration(node) && node.parent === root))
        return;
      const nest = nestAt(context, node);
      const brief = nest === undefined ? briefNestAt(context, node) : undefined;
      calls.hasNest ||= nest !== undefined;
      if (ts.isForOfStatement(node) || this.interrupts(node)) calls.possibleInterruptions.push(node);
      if (brief !== undefined) calls.briefNests.push(brief);
      if (nest !== undefined || brief !== undefined) return (nest ?? brief)!.operands.forEach(visit);
      if (ts.isCallExpression(node) && intrinsicOf(context, node) === "map") calls.hasNest = true;
      else if (ts.isCallExpression(node) || ts.isNewExpression(node)) calls.sites.push(this.call(node));
      else if (ts.isPropertyAccessExpression(node)) calls.sites.push(...this.getter(node));
      node.forEachChild(visit);
    };
    visit(root);
    return calls;
  }

  /** Costly for `for…of`, whose operand the checker must check again. */
  interrupts(node: ts.Node): boolean {
    const { ts, checker } = this.context;
    if (ts.isForOfStatement(node))
      return (
        node.awaitModifier !== undefined || checker.getTypeAtLocation(node.expression).symbol?.name === "Generator"
      );
    if (ts.isVariableDeclarationList(node)) return (node.flags & ts.NodeFlags.BlockScoped) === ts.NodeFlags.AwaitUsing;
    return ts.isAwaitExpression(node) || ts.isYieldExpression(node);
  }

  private getter(node: ts.PropertyAccessExpression): CallSite[] {
    const { context } = this;
    const { ts } = context;
    const { parent } = wrapped(context, node);
    const isCalled = ts.isCallExpression(parent) && unwrap(context, parent.expression) === node;
    const symbol = isCalled || isWritten(context, node) ? undefined : symbolOf(context, node);
    if (symbol === undefined || !(symbol.flags & ts.SymbolFlags.GetAccessor)) return [];
    const getters = (this.candidates().members.get(node.name.text) ?? []).filter(ts.isGetAccessor);
    return [{ node, targets: new Set(getters.filter(getter => getter.body)), isOpaque: false }];
  }

  private call(node: ts.CallExpression | ts.NewExpression): CallSite {
    const { context } = this;
    const { ts, checker } = context;
    const site: CallSite = { node, targets: new Set(), isOpaque: false };
    this.addValue(site, node.expression, ts.isNewExpression(node), 0);
    if (site.isOpaque || site.targets.size > 0 || standardName(context, node.expression)?.startsWith("Math."))
      return site;
    // As `forEach` and `on` do, it may call what it is given.
    for (const operand of node.arguments ?? []) {
      if (!ts.isSpreadElement(operand) && shapesOfType(context, checker.getTypeAtLocation(operand), false).length > 0)
        this.addValue(site, operand, false, 0);
    }
    return site;
  }

  /** Adds the functions that an expression may stand for. */
  private addValue(site: CallSite, expression: ts.Expression, isNew: boolean, hops: number): void {
    const { context } = this;
    const { ts, checker } = context;
    const node = unwrap(context, expression);
    const { callables, isComplete } = resolve(context, node);
    for (const callable of callables) site.targets.add(callable);
    if (isComplete) return void (site.isOpaque ||= callables.length === 0 && !this.isInert(node));

    const declaration = symbolOf(context, node)?.valueDeclaration;
    const sources =
      hops === MOST_HOPS
        ? undefined
        : ts.isPropertyAccessExpression(node)
          ? this.candidates().members.get(node.name.text)
          : declaration && ts.isParameter(declaration)
            ? this.candidates().operandsFor(declaration)
            : undefined;
    const isKnown = (source: ts.Node): boolean =>
      ts.isExpression(source) || (isCallable(context, source) && !ts.isAccessor(source));
    if (sources?.length && sources.every(isKnown)) {
      for (const source of sources) {
        if (isCallable(context, source)) site.targets.add(source);
        else if (shapesOfType(context, checker.getTypeAtLocation(source), isNew).length > 0)
          this.addValue(site, source as ts.Expression, isNew, hops + 1);
      }
    } else if (!isNew) {
      const shapes = shapesOfType(context, checker.getTypeAtLocation(node), false);
      for (const candidate of this.candidates().addressTaken())
        if (!ts.isClassLike(candidate) && shapes.some(shape => fits(context, shape, candidate)))
          site.targets.add(candidate);
    }
    site.isOpaque ||= hops === 0 && site.targets.size === 0;
  }

  /** Whether a function from a declaration file is hpts's or the language's own, and only computes. */
  private isInert(node: ts.Expression): boolean {
    const { context } = this;
    const name = standardName(context, node);
    if (name?.startsWith("Math.")) return true;
    const symbol = symbolOf(context, node);
    const declaration = symbol?.valueDeclaration;
    if (declaration === undefined) return false;
    const file = declaration.getSourceFile();
    if (declaresIntrinsics(file)) return symbol!.name !== "print";
    const owner = (declaration.parent as ts.InterfaceDeclaration).name?.text;
    return LANGUAGE.test(file.fileName) && !NOT_INERT.test(name ?? owner ?? "");
  }
}
