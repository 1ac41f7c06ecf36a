// The state shared by the functions that turn a nest into strided JavaScript loops.
import type ts from "typescript";
import type { Context } from "../../analyze/context";
import { invariantOf, source } from "../../nests/invariant";
import type { Invariant, Names } from "../../nests/invariant";
import type { Nest } from "../../nests/nest";
import { SignatureBuilder } from "../../nests/signature";
import type { Origin } from "../../nests/signature";
import { contains, declaredIn, isSteady, writesTo } from "../../nests/symbols";
import type { Syntax } from "./syntax";

/** The variables of one level's loop. */
export interface LevelLoop {
  readonly level: number;
  readonly index: ts.Identifier;
  /** Per reference that the level subscripts, its running offset, and the offset that this starts from. */
  readonly cursors: Map<number, { readonly name: ts.Identifier; readonly from: ts.Expression }>;
  /** Whether some use needs a real location object. */
  materialised: boolean;
}

/** A location whose parts are known. `shift` is a number, or a variable that holds it. */
export interface Place {
  readonly origin: Origin;
  readonly shift: number | ts.Expression;
  /** What must be evaluated before `shift` is read. */
  readonly before: readonly ts.Expression[];
}

export class LoopState implements Names {
  readonly hasThis: boolean = true;
  /** A body that a kernel can run calls nothing unknown, so nothing can change behind its back. */
  readonly steadyFields: boolean;
  readonly signature: SignatureBuilder;
  readonly frame: ts.Identifier;
  /** The loops around the code being rewritten, outermost first. */
  readonly open: LevelLoop[] = [];
  /** The names of locations: parameters, and constants that hold shifted ones. */
  readonly places = new Map<ts.Symbol, { readonly place: Place; readonly materialise: () => void }>();
  /** Constants of the body that are other names for something outside it. */
  readonly aliases = new Map<ts.Symbol, Invariant>();
  readonly constants = new Map<string, [ts.Identifier, ts.Expression]>();
  readonly temporaries: [ts.Identifier][] = [];

  /** `rewriteApart` handles code that may run at another time, such as a nested function, and the nests within it. */
  constructor(readonly context: Context, readonly syntax: Syntax, readonly nest: Nest, readonly rewriteApart: (node: ts.Node) => ts.Node) {
    this.steadyFields = nest.kernel !== undefined;
    this.signature = new SignatureBuilder(context, nest.construct);
    this.frame = syntax.name("frame");
  }

  variable(symbol: ts.Symbol, name: ts.Identifier): Invariant | undefined {
    const { context } = this, { call } = this.nest.construct;
    if (declaredIn(symbol, call)) return this.aliases.get(symbol);
    const assigned = this.nest.kernel?.program.outputs.some(output => output.name.text === name.text) || writesTo(context, symbol).some(write => contains(call, write));
    return !assigned && (this.steadyFields || isSteady(context, symbol, call)) ? source(name) : undefined;
  }

  invariant(expression: ts.Expression): Invariant | undefined {
    return invariantOf(this.context, this, expression);
  }

  /** A part of the frame, read once at the top. */
  fromFrame(hint: string, ...path: readonly (string | number)[]): ts.Identifier {
    const key = path.join();
    if (!this.constants.has(key)) this.constants.set(key, [this.syntax.name(hint), this.syntax.path(this.frame, ...path)]);
    return this.constants.get(key)![0];
  }

  temporary(): ts.Identifier {
    const name = this.syntax.name("t");
    this.temporaries.push([name]);
    return name;
  }
}
