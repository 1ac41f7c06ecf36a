// The state shared by the functions that splice a body of any code, as it was written, into strided loops.
import type ts from "typescript";
import type { Context } from "../../../analyze/context";
import type { Construct } from "../../../analyze/nests/construct";
import { invariantOf, source } from "../../../analyze/nests/invariant";
import type { Invariant, Names } from "../../../analyze/nests/invariant";
import { SignatureBuilder } from "../../../analyze/nests/signature";
import type { Origin } from "../../../analyze/nests/signature";
import { declaredIn, isSteady } from "../../../analyze/nests/symbols";
import type { Registrations } from "../registrations";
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
  readonly hasThis: boolean = true;
  /** The body may call anything. */
  readonly steadyFields: boolean = false;
  readonly signature: SignatureBuilder;
  readonly loops: StridedLoops;
  /** The names of locations: parameters, and constants that hold shifted ones. */
  readonly places = new Map<ts.Symbol, { readonly place: Place; readonly materialise: () => void }>();
  /** Constants of the body that are other names for something outside it. */
  readonly aliases = new Map<ts.Symbol, Invariant>();
  readonly temporaries: [ts.Identifier][] = [];

  constructor(
    readonly context: Context,
    readonly syntax: Syntax,
    readonly nest: Construct,
    readonly surroundings: Surroundings,
  ) {
    this.signature = new SignatureBuilder(nest);
    this.loops = new StridedLoops(syntax, this.signature, true);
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

  temporary(): ts.Identifier {
    const name = this.syntax.name("t");
    this.temporaries.push([name]);
    return name;
  }
}
