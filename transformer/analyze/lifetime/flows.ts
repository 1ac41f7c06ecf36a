// Follows values through variables, closures and helpers, whatever the order of the statements.
import type ts from "typescript";
import type { Leaks, Need } from "../../../runtime/compiled/voucher";
import type { Context } from "../context";
import { isResumable } from "../functions";
import { contains, isFunctionValue, receiverOf, someNode } from "../syntax";
import { dispatchOf, expectedOf, methodOf, pathFromThis } from "./dispatch";
import type { Dispatch } from "./dispatch";
import { Fate, Fates } from "./fate";
import { returnsOwnArrays } from "./fresh";
import { libraryNameOf, makesArrays } from "./library";
import type { Use } from "./library";
import { UNKNOWN, forbiddenBy, tellsNothing, useIn } from "./summary";
import type { Summary } from "./summary";
import { helperOf, holdsArrays, ownerOf, parametersOf, returnsArrays, usesOf } from "./values";

/** Says whether the call will test its callee for these leaks, and make up for them. */
type Checker = (dispatch: Dispatch, forbidden: Leaks) => boolean;

/** Answers for the code of one function, the `asker`, and notes what the answers assume. */
export class Flows {
  readonly fates: Fates;
  private readonly assumed = new Map<string, Need>();

  constructor(
    readonly context: Context,
    private readonly asker?: ts.Node,
    private readonly checks?: Checker,
  ) {
    this.fates = new Fates(context, (call, position) => useIn(this.summaryAt(call), position));
  }

  /** What must be so of the asker's `this`. */
  get needs(): Need[] {
    return [...this.assumed.values()];
  }

  /** For a call whose result has only new arrays and some arguments: those arguments. */
  lentTo(call: ts.CallExpression): ts.Expression[] | undefined {
    const { context } = this;
    const name = libraryNameOf(context, call);
    if (name !== undefined) return makesArrays(name) && !context.ts.isOptionalChain(call) ? [] : undefined;
    if (!givesArrays(context, call)) return undefined;
    const { isFresh, uses } = this.summaryAt(call);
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

  private summaryAt(call: ts.CallExpression): Summary {
    const { context } = this;
    const helper = helperOf(context, call);
    if (helper !== undefined) {
      const summary = summaryOf(context, helper);
      if (summary.needs.length === 0) return summary;
      const isShared = context.ts.isArrowFunction(helper)
        ? this.sharesThis(helper)
        : pathFromThis(context, receiverOf(context, call)!)?.length === 0;
      return isShared && this.assume(call, summary.needs) ? summary : UNKNOWN;
    }
    const dispatch = dispatchOf(context, call);
    if (dispatch === undefined) return UNKNOWN;
    const expected = expectedOf(context, dispatch, dispatch.method && summaryOf(context, dispatch.method));
    if (tellsNothing(expected)) return UNKNOWN;
    const forbidden = forbiddenBy(expected);
    if (this.checks?.(dispatch, forbidden)) return expected;
    const path = pathFromThis(context, dispatch.callee);
    return path && this.assume(call, [[forbidden, ...path]]) ? expected : UNKNOWN;
  }

  private sharesThis(node: ts.Node): boolean {
    const { context, asker } = this;
    const method = asker && methodOf(context, asker);
    return method !== undefined && method === methodOf(context, ownerOf(context, node));
  }

  private assume(call: ts.CallExpression, needs: readonly Need[]): boolean {
    if (!this.sharesThis(call)) return false;
    for (const need of needs) this.assumed.set(need.join(), need);
    return true;
  }
}

/** As far as types tell. */
function givesArrays(context: Context, call: ts.CallExpression): boolean {
  if (call.arguments.some(context.ts.isSpreadElement)) return false;
  const helper = helperOf(context, call);
  if (helper !== undefined) return returnsArrays(context, helper);
  const dispatch = dispatchOf(context, call);
  if (dispatch?.method !== undefined) return returnsArrays(context, dispatch.method);
  return dispatch !== undefined && holdsArrays(context, context.checker.getTypeAtLocation(call));
}

interface Summaries {
  readonly known: Map<ts.Node, Summary>;
  /** The helpers that are being summarised, the innermost last. */
  readonly open: ts.Node[];
}

const byChecker = new WeakMap<ts.TypeChecker, Summaries>();

/** A helper that calls itself starts from the best guess, which worsens until it holds. Longer cycles are given up. */
export function summaryOf(context: Context, helper: ts.FunctionLikeDeclaration): Summary {
  if (!byChecker.has(context.checker)) byChecker.set(context.checker, { known: new Map(), open: [] });
  const { known, open } = byChecker.get(context.checker)!;
  if (open.includes(helper) && open.at(-1) !== helper) return UNKNOWN;
  if (known.has(helper)) return known.get(helper)!;
  if (hidesVariables(context, helper)) return known.set(helper, UNKNOWN).get(helper)!;
  const parameters = parametersOf(helper);
  let guess: Summary;
  let found: Summary = { uses: parameters.map(() => "borrows"), isFresh: returnsArrays(context, helper), needs: [] };
  open.push(helper);
  do {
    known.set(helper, (guess = found));
    const flows = new Flows(context, helper);
    const uses = parameters.map(({ name, dotDotDotToken }, k) =>
      dotDotDotToken || guess.uses[k] === "keeps" ? "keeps" : flows.useWithin(flows.fates.ofBinding(name), helper),
    );
    const isFresh = guess.isFresh && returnsOwnArrays(flows, helper, uses);
    found = { uses, isFresh, needs: flows.needs.length > 0 ? flows.needs : guess.needs };
  } while (!isAlike(found, guess));
  open.pop();
  return known.set(helper, found).get(helper)!;
}

const isAlike = (a: Summary, b: Summary): boolean =>
  a.isFresh === b.isFresh &&
  a.uses.every((use, k) => use === b.uses[k]) &&
  (a.needs.length === 0) === (b.needs.length === 0);

/** Whether code may reach variables without naming them. */
export const hidesVariables = ({ ts }: Context, code: ts.Node): boolean =>
  /\b(?:eval|arguments)\b/.test(code.getText()) &&
  someNode(code, node => ts.isIdentifier(node) && (node.text === "eval" || node.text === "arguments"));
