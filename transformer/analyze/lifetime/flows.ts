// Follows values through variables, closures and helpers, whatever the order of the statements.
import type ts from "typescript";
import type { Context } from "../context";
import { isResumable } from "../functions";
import { contains, isFunctionValue, someNode } from "../syntax";
import { Fate, Fates } from "./fate";
import { returnsOwnArrays } from "./fresh";
import { libraryNameOf, makesArrays } from "./library";
import type { Use } from "./library";
import { helperOf, ownerOf, parametersOf, returnsArrays, usesOf } from "./values";

/** What a helper does with each argument, and whether its result has only new arrays and those that it "returns". */
interface Summary {
  readonly uses: readonly Use[];
  readonly isFresh: boolean;
}

const UNKNOWN: Summary = { uses: [], isFresh: false };

const byChecker = new WeakMap<ts.TypeChecker, Flows>();

export class Flows {
  readonly fates: Fates;
  private readonly summaries = new Map<ts.Node, Summary>();
  /** The helpers that are being summarised, the innermost last. */
  private readonly open: ts.Node[] = [];

  private constructor(readonly context: Context) {
    this.fates = new Fates(context, (helper, position) => this.useOf(helper, position));
  }

  static of(context: Context): Flows {
    if (!byChecker.has(context.checker)) byChecker.set(context.checker, new Flows(context));
    return byChecker.get(context.checker)!;
  }

  /** For a call whose result has only new arrays and some arguments: those arguments. */
  lentTo(call: ts.CallExpression): ts.Expression[] | undefined {
    const { context } = this;
    const name = libraryNameOf(context, call);
    if (name !== undefined) return makesArrays(name) && !context.ts.isOptionalChain(call) ? [] : undefined;
    const helper = helperOf(context, call);
    if (!helper || !returnsArrays(context, helper) || call.arguments.some(context.ts.isSpreadElement)) return undefined;
    const { isFresh, uses } = this.summaryOf(helper);
    return isFresh ? call.arguments.filter((_, position) => uses[position] === "returns") : undefined;
  }

  /** What the code of `region`, a function or block, does with a value by the time that it ends. */
  useWithin(fate: Fate, region: ts.Node, seen = new Set<ts.Node>()): Use {
    const { context } = this;
    let use: Use = "borrows";
    const pending: [Fate, ts.Node | undefined][] = [[fate, undefined]];
    for (const [{ escapes, result, variables }, owner] of pending) {
      if (escapes || (result && owner !== undefined && owner !== region)) return "keeps";
      if (result) use = "returns";
      for (const variable of variables.filter(each => !seen.has(each))) {
        seen.add(variable);
        if (!contains(region, variable)) return "keeps";
        for (const read of usesOf(context, variable.name).reads) {
          if (!this.runsWithin(read, region, seen)) return "keeps";
          pending.push([this.fates.of(read), ownerOf(context, read)]);
        }
      }
    }
    return use;
  }

  /** Whether the closures around `node` can be called only while `region` runs. */
  runsWithin(node: ts.Node, region: ts.Node, seen = new Set<ts.Node>()): boolean {
    const { context } = this;
    const { ts } = context;
    const closure = ownerOf(context, node);
    if (contains(closure, region) || seen.has(closure)) return true;
    seen.add(closure);
    const isPlain = isFunctionValue(context, closure) || (ts.isFunctionDeclaration(closure) && !closure.modifiers);
    if (!isPlain || isResumable(context, closure)) return false;
    const mentions = [
      ...(ts.isFunctionDeclaration(closure) ? [] : [closure]),
      ...(closure.name === undefined ? [] : usesOf(context, closure.name).reads),
    ];
    return mentions.every(
      mention =>
        this.useWithin(this.fates.of(mention), region, seen) === "borrows" && this.runsWithin(mention, region, seen),
    );
  }

  private useOf(helper: ts.FunctionLikeDeclaration, position: number): Use {
    const { uses, isFresh } = this.summaryOf(helper);
    const use = uses.at(position) ?? "keeps";
    return use === "returns" && !isFresh ? "keeps" : use;
  }

  /** A helper that calls itself starts from the best guess, which worsens until it holds. Longer cycles are given up. */
  private summaryOf(helper: ts.FunctionLikeDeclaration): Summary {
    const { context, open, summaries } = this;
    if (open.includes(helper) && open.at(-1) !== helper) return UNKNOWN;
    if (summaries.has(helper)) return summaries.get(helper)!;
    if (hidesVariables(context, helper)) return summaries.set(helper, UNKNOWN).get(helper)!;
    const parameters = parametersOf(helper);
    let guess: Summary;
    let found: Summary = { uses: parameters.map(() => "borrows"), isFresh: returnsArrays(context, helper) };
    open.push(helper);
    do {
      summaries.set(helper, (guess = found));
      const uses = parameters.map(({ name, dotDotDotToken }, k) =>
        dotDotDotToken || guess.uses[k] === "keeps" ? "keeps" : this.useWithin(this.fates.ofBinding(name), helper),
      );
      found = { uses, isFresh: guess.isFresh && returnsOwnArrays(this, helper, uses) };
    } while (found.isFresh !== guess.isFresh || found.uses.some((use, k) => use !== guess.uses[k]));
    open.pop();
    return found;
  }
}

/** Whether code may reach variables without naming them. */
export const hidesVariables = ({ ts }: Context, code: ts.Node): boolean =>
  /\b(?:eval|arguments)\b/.test(code.getText()) &&
  someNode(code, node => ts.isIdentifier(node) && (node.text === "eval" || node.text === "arguments"));
