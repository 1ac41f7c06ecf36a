// The state shared by the functions that splice a body of any code, as it was written, into strided loops.
import type ts from "typescript";
import type { Context } from "../../../analyze/context";
import { keyTextOf } from "../../../analyze/functions";
import { field, invariantOf, literal, source } from "../../../analyze/invariant";
import type { Invariant, Names } from "../../../analyze/invariant";
import { isClosed } from "../../../analyze/nests";
import { symbolOf } from "../../../analyze/recognize";
import type { Construct } from "../../../analyze/syntax";
import { declaredIn, isSteady } from "../../../analyze/variables";
import type { Registrations } from "../registrations";
import { SignatureBuilder } from "../signature";
import type { Origin } from "../signature";
import { StridedLoops } from "../strided-loops";
import type { Syntax } from "../syntax";

/** A location whose parts are known. `shift` is a number, or a variable that holds it. */
export interface Place {
  readonly origin: Origin;
  readonly shift: number | ts.Expression;
  /** What must be evaluated before `shift` is read. */
  readonly before: readonly ts.Expression[];
}

/** What a nest needs of the rewriter of its file. */
export interface Surroundings {
  readonly registrations: Registrations;
  /** For code that may run at another time, such as a nested function, and the nests within it. */
  readonly visit: (node: ts.Node) => ts.Node;
  withRegistrations(statements: readonly ts.Statement[]): readonly ts.Statement[];
}

export class SpliceState implements Names {
  readonly guesses: boolean = false;
  /** Whether the body runs no code but its own, so that no array can be disposed of meanwhile. */
  readonly isClosed: boolean;
  readonly signature: SignatureBuilder;
  readonly loops: StridedLoops;
  /** The names of locations: parameters, and constants that hold shifted ones. */
  readonly places = new Map<ts.Symbol, { readonly place: Place; readonly materialise: () => void }>();
  /** Constants of the body that are other names for something outside it. */
  readonly aliases = new Map<ts.Symbol, Invariant>();
  /** Constants of the body that are likely to be. */
  private readonly likelyAliases = new Map<ts.Symbol, Invariant>();
  readonly temporaries: [ts.Identifier][] = [];

  constructor(
    readonly context: Context,
    readonly syntax: Syntax,
    readonly nest: Construct,
    readonly surroundings: Surroundings,
  ) {
    this.signature = new SignatureBuilder(nest);
    this.loops = new StridedLoops(syntax, this.signature);
    this.isClosed = isClosed(context, nest.inline!);
    this.loops.observable = !this.isClosed;
  }

  variable(symbol: ts.Symbol, name: ts.Identifier): Invariant | undefined {
    const { call } = this.nest;
    return declaredIn(symbol, call)
      ? this.aliases.get(symbol)
      : isSteady(this.context, symbol, call)
        ? source(name)
        : undefined;
  }

  get level(): number {
    return this.loops.open[this.loops.open.length - 1].level;
  }

  invariant(expression: ts.Expression): Invariant | undefined {
    return invariantOf(this.context, this, expression);
  }

  /** What an expression such as `this.u` is on entry to the nest. */
  guess(expression: ts.Expression): Invariant | undefined {
    const variable = (symbol: ts.Symbol, name: ts.Identifier): Invariant | undefined =>
      declaredIn(symbol, this.nest.call) ? (this.aliases.get(symbol) ?? this.likelyAliases.get(symbol)) : source(name);
    return invariantOf(this.context, { variable, guesses: true }, expression);
  }

  /** Notes what `const u = this.u` and `const { u, v } = this` are likely to bind. */
  noteGuesses(name: ts.BindingName, value: Invariant | undefined): void {
    const { context } = this;
    const { ts } = context;
    if (value === undefined) return;
    if (ts.isIdentifier(name)) {
      this.likelyAliases.set(symbolOf(context, name)!, value);
      return;
    }
    name.elements.forEach((element, position) => {
      if (!ts.isBindingElement(element)) return;
      const key = ts.isArrayBindingPattern(name) ? position : keyTextOf(context, element.propertyName ?? element.name);
      if (key !== undefined) this.noteGuesses(element.name, field(value, literal(key), false));
    });
  }

  temporary(): ts.Identifier {
    const name = this.syntax.name("t");
    this.temporaries.push([name]);
    return name;
  }
}
