// Which arrays a function may free, and where. It adopts the new arrays that calls give it, for as long as they stay in
// its holders: variables that no closure can use after their block. Any other use hands the array to the collector.
// Which array a holder has is left to run time, so swaps, branches and sections need no proof.
import type ts from "typescript";
import type { Leaks, Need } from "../../../runtime/compiled/voucher";
import type { Context } from "../context";
import { isResumable } from "../functions";
import { isConstant, symbolOf } from "../recognize";
import { contains, forEachNode, isWritten, wrapped } from "../syntax";
import type { Fate } from "./fate";
import { Flows, hidesVariables } from "./flows";
import { homeOf, ownerOf, usesOf } from "./values";
import type { Variable } from "./values";

/** Methods of the runtime's scope that return their operand, in the order in which they apply to one expression. */
export const MARKS = ["adopt", "bundle", "keep", "lend"] as const;
export type Mark = (typeof MARKS)[number];

/** For one function, or for a file's own statements. */
export interface Lifetimes {
  readonly marks: ReadonlyMap<ts.Node, ReadonlySet<Mark>>;
  /** The holders to spare in a sweep after a statement, and in one at the start of each turn of a loop. */
  readonly after: ReadonlyMap<ts.Node, readonly string[]>;
  readonly eachTurn: ReadonlyMap<ts.Node, readonly string[]>;
  /** The callees to test before each call, for leaks that the plan does not allow for. */
  readonly checks: ReadonlyMap<ts.Node, Leaks>;
  /** For the calls on `this` in its closures and helpers, which are tested once, on entry. */
  readonly needs: readonly Need[];
}

export function planLifetimes(context: Context, file: ts.SourceFile): Map<ts.Node, Lifetimes> {
  const { ts } = context;
  const planners = new Map<ts.Node, Planner>();
  forEachNode(context, file, node => {
    if (!ts.isCallExpression(node)) return;
    const owner = ownerOf(context, node);
    // What a file makes outside its loops is made once.
    const isRepeated = ts.isSourceFile(owner) ? loopAround(context, node) : isInBody(owner, node);
    if (!isRepeated) return;
    if (!planners.has(owner)) planners.set(owner, new Planner(context, owner));
    planners.get(owner)!.offer(node);
  });
  const useful = [...planners].filter(([owner, { marks }]) => marks.size > 0 && !hidesVariables(context, owner));
  return new Map(useful.map(([owner, planner]) => [owner, planner.finish()]));
}

function isInBody(owner: ts.Node, node: ts.Node): boolean {
  const { body, parameters } = owner as Partial<ts.FunctionLikeDeclaration>;
  return parameters !== undefined && body !== undefined && contains(body, node);
}

function loopAround(context: Context, node: ts.Node): boolean {
  const loop = context.ts.findAncestor(node.parent, outer => context.ts.isIterationStatement(outer, false));
  return loop !== undefined && ownerOf(context, loop) === ownerOf(context, node);
}

class Planner {
  readonly marks = new Map<ts.Node, Set<Mark>>();
  private readonly checks = new Map<ts.Node, Leaks>();
  private readonly flows: Flows;
  private readonly holders = new Set<Variable>();
  private readonly verdicts = new Map<Variable, boolean>();
  /** Where an array may lose its last holder. */
  private readonly drops: ts.Node[] = [];

  constructor(
    private readonly context: Context,
    private readonly owner: ts.Node,
  ) {
    this.flows = new Flows(context, owner, ({ callee }, forbidden) => {
      const isOwn = ownerOf(context, callee) === owner && (context.ts.isSourceFile(owner) || isInBody(owner, callee));
      if (isOwn) this.checks.set(callee, forbidden);
      return isOwn;
    });
  }

  offer(call: ts.CallExpression): void {
    if (this.flows.lentTo(call) === undefined) return;
    const fate = this.flows.fates.of(call);
    if (!this.isHeld(fate)) return;
    this.adopt(call);
    this.track(fate);
  }

  finish(): Lifetimes {
    const { context, owner } = this;
    const { ts } = context;
    const after = new Map<ts.Node, string[]>();
    const eachTurn = new Map<ts.Node, string[]>();
    const sweep = (sweeps: typeof after, key: ts.Node, place: ts.Node, position: number): void => {
      const names = sweeps.has(key) ? undefined : this.holdersAt(place, position);
      if (names !== undefined) sweeps.set(key, names);
    };
    for (const drop of this.drops) {
      for (let node = drop; node !== owner; node = node.parent) {
        if (ts.isIterationStatement(node, false)) sweep(eachTurn, node, node, node.statement.pos);
        const list = node.parent;
        if (!ts.isBlock(list) && !ts.isSourceFile(list)) continue;
        // The end of a block is seen to by what surrounds it.
        const isLast = ts.isBlock(list) && list.statements.at(-1) === node;
        if (!isLast && !this.dropsNothing(node, drop)) sweep(after, node, list, node.end);
      }
    }
    return { marks: this.marks, after, eachTurn, checks: this.checks, needs: this.flows.needs };
  }

  /** `const t = zeros(…)` */
  private dropsNothing(statement: ts.Node, drop: ts.Node): boolean {
    const { ts } = this.context;
    const { parent } = drop;
    return ts.isVariableDeclaration(parent) && ts.isIdentifier(parent.name) && parent.parent.parent === statement;
  }

  /** Undefined where one of them is hidden by another variable. */
  private holdersAt(place: ts.Node, position: number): string[] | undefined {
    const { context } = this;
    const live = [...this.holders].filter(holder => holder.end <= position && contains(homeOf(context, holder), place));
    const isVisible = ({ name }: Variable): boolean =>
      context.checker.resolveName(name.text, place, context.ts.SymbolFlags.Value, false) === symbolOf(context, name);
    return live.every(isVisible) ? live.map(({ name }) => name.text) : undefined;
  }

  private mark(node: ts.Node, mark: Mark): void {
    this.marks.set(node, new Set(this.marks.get(node)).add(mark));
  }

  private adopt(call: ts.CallExpression): void {
    this.mark(call, "adopt");
    this.drops.push(call);
    for (const argument of this.flows.lentTo(call)!) this.mark(argument, "lend");
  }

  /** What is returned is followed only if a helper may put another array in its place. */
  private isHeld({ escapes, result, carriers, variables }: Fate): boolean {
    const isGivenAway = result !== undefined && !carriers.some(this.context.ts.isCallExpression);
    return !escapes && !isGivenAway && variables.every(variable => this.canHold(variable));
  }

  /** Follows an owned value into its holders, and on from there. */
  private track({ variables, carriers, result, isDispatched }: Fate): void {
    const { context, owner } = this;
    if (result !== undefined) this.mark(result, "keep");
    for (const carrier of result || isDispatched || variables.length > 0 ? carriers : []) {
      if (context.ts.isCallExpression(carrier)) this.adopt(carrier);
      else this.mark(carrier, "bundle");
    }
    for (const holder of variables.filter(variable => !this.holders.has(variable))) {
      this.holders.add(holder);
      const { reads, writes } = usesOf(context, holder.name);
      // A loop that only swaps needs no sweeps.
      this.drops.push(...writes.filter(write => ownerOf(context, write) === owner && !loopAround(context, write)));
      for (const read of reads.filter(each => ownerOf(context, each) === owner)) {
        const fate = this.flows.fates.of(read);
        if (this.isHeld(fate)) this.track(fate);
        else this.mark(read, "keep");
      }
    }
  }

  private canHold(variable: Variable): boolean {
    if (!this.verdicts.has(variable)) {
      const { context, owner } = this;
      const isSound =
        ownerOf(context, variable) === owner &&
        usesOf(context, variable.name).reads.every(read => this.allows(variable, read));
      this.verdicts.set(variable, isSound && !this.isSurelyKept(variable));
    }
    return this.verdicts.get(variable)!;
  }

  /** The owner's own reads can be marked. A closure's cannot, so it may only borrow. */
  private allows(variable: Variable, read: ts.Identifier): boolean {
    const { context, flows, owner } = this;
    const { ts } = context;
    const closure = ownerOf(context, read);
    if (closure === owner) {
      const isExported = ts.isExportSpecifier(read.parent);
      return !isExported && !isWritten(context, read) && (ts.isSourceFile(owner) || isInBody(owner, read));
    }
    const home = homeOf(context, variable);
    if (flows.useWithin(flows.fates.of(read), closure) !== "borrows") return false;
    // Each turn of a loop has its own copy of the loop's variables.
    if (!ts.isSourceFile(home)) return flows.runsWithin(read, ts.isForStatement(home) ? home.statement : home);
    // A file's variables last for ever, so only a function that pauses while it borrows may see a freed array.
    return isInBody(closure, read) && !isResumable(context, closure as ts.FunctionLikeDeclaration);
  }

  /** `const a = zeros(…); …; return a;` is sound to follow, but frees nothing. */
  private isSurelyKept(variable: Variable): boolean {
    const { context } = this;
    const { ts } = context;
    if (!isConstant(context, variable)) return false;
    return usesOf(context, variable.name).reads.some(read => {
      const { parent } = wrapped(context, read);
      return ts.isReturnStatement(parent) && parent.parent === homeOf(context, variable);
    });
  }
}
