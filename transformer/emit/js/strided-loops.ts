// The loops and offsets of the JavaScript tier:
//   for (each run) for (let left = run.count, a_at = …; left > 0; left -= 1, a_at += step) … data[a_at - stride] …
import type ts from "typescript";
import type { Signature } from "../../../runtime/compiled/site";
import type { Syntax } from "./syntax";

/** The variables of one level's loop. */
export interface LevelLoop {
  readonly level: number;
  readonly index: ts.Identifier;
  /** Per reference that the level subscripts, its running offset, and the offset that this starts from. */
  readonly cursors: Map<number, { readonly name: ts.Identifier; readonly from: ts.Expression }>;
  /** Set when the body needs a real location object, to the name it goes by. */
  location?: ts.Identifier;
}

/** Builds the function that runs one nest, given the frame that its guard proved. */
export class StridedLoops {
  /** The loops around the code being emitted, outermost first. */
  readonly open: LevelLoop[] = [];
  /** Set once the body has code that may ask for the active group, or holds a real location. */
  observable = false;
  private readonly frame: ts.Identifier;
  private readonly constants = new Map<string, [ts.Identifier, ts.Expression]>();

  constructor(
    private readonly syntax: Syntax,
    private readonly signature: Signature,
  ) {
    this.frame = syntax.name("frame");
  }

  /** A part of the frame, read once at the top. */
  fromFrame(hint: string, ...path: readonly (string | number)[]): ts.Identifier {
    return this.hoisted(path.join(), hint, this.syntax.path(this.frame, ...path));
  }

  hoisted(key: string, hint: string, value: ts.Expression): ts.Identifier {
    if (!this.constants.has(key)) this.constants.set(key, [this.syntax.name(hint), value]);
    return this.constants.get(key)![0];
  }

  finish(statements: readonly ts.Statement[]): ts.Expression {
    return this.syntax.arrow(
      [this.frame],
      [...this.syntax.declare("Const", [...this.constants.values()]), ...statements],
    );
  }

  /** The runs of a level; of a moving one, those that `bounds` select. */
  runs(
    level: number,
    moving?: { readonly isAt: boolean; readonly bounds: readonly ts.Expression[]; readonly node: ts.Node },
  ): ts.Expression {
    if (moving === undefined) return this.fromFrame("runs", "levels", level, "runs");
    return this.syntax.at(
      moving.node,
      this.syntax.method(
        this.fromFrame("level", "levels", level),
        moving.isAt ? "selectOne" : "select",
        ...moving.bounds,
      ),
    );
  }

  loop(
    level: number,
    runs: ts.Expression,
    index: ts.Identifier,
    emitBody: (loop: LevelLoop) => readonly ts.Statement[],
  ): ts.Statement {
    const { syntax } = this;
    const { factory } = syntax;
    const loop: LevelLoop = { level, index, cursors: new Map() };
    this.open.push(loop);
    const body = emitBody(loop);
    this.open.pop();

    const run = syntax.name("run");
    const left = syntax.name("left");
    const slot = syntax.name("slot");
    const of = (name: string): ts.Expression => syntax.path(run, name);
    const frame = (): ts.Expression => this.fromFrame("level", "levels", level);
    const moving: [name: ts.Identifier, start: ts.Expression, step: ts.Expression][] = [
      [index, of("index"), of("indexStep")],
    ];
    if (loop.location !== undefined) moving.push([slot, of("slot"), of("slotStep")]);
    for (const [reference, { name, from }] of loop.cursors) {
      const perUnit = this.signature.references[reference].subscripts
        .flatMap((subscript, d): ts.Expression[] =>
          subscript.level === level ? [this.dimension(reference, d, "perUnit")] : [],
        )
        .reduce((sum, next) => syntax.binary(sum, "+", next));
      // Adding 0 turns a product of -0, which is no small integer to V8, into 0.
      moving.push([
        name,
        syntax.binary(from, "+", syntax.binary(of("unit"), "*", perUnit)),
        syntax.binary(syntax.binary(of("unitStep"), "*", perUnit), "+", 0),
      ]);
    }
    const steps = moving.map(([, , step]): [ts.Identifier, ts.Expression] => [syntax.name("step"), step]);
    const location =
      loop.location === undefined
        ? []
        : syntax.declare("Const", [[loop.location, syntax.method(frame(), "bind", index, slot)]]);
    const advance = (name: ts.Identifier, step: ts.Expression | number): ts.Expression =>
      syntax.binary(name, "=", syntax.binary(name, "+", step));
    const iterations = factory.createForStatement(
      syntax.declarations("Let", [[left, of("count")], ...moving.map(([name, start]) => [name, start] as const)]),
      syntax.binary(left, ">", 0),
      syntax.sequence([advance(left, -1), ...moving.map(([name], k) => advance(name, steps[k][0]))]),
      syntax.block([...location, ...body]),
    );
    const list = syntax.name("list");
    const position = syntax.name("position");
    const all = factory.createForStatement(
      syntax.declarations("Let", [
        [list, runs],
        [position, syntax.value(0)],
      ]),
      syntax.binary(position, "<", syntax.path(list, "length")),
      syntax.binary(position, "+=", 1),
      syntax.block([...syntax.declare("Const", [[run, syntax.path(list, position)], ...steps]), iterations]),
    );
    this.observable ||= loop.location !== undefined;
    if (!this.observable) return all;
    const leave = syntax.block([syntax.statement(syntax.method(frame(), "leave"))]);
    return syntax.block([
      syntax.statement(syntax.method(frame(), "enter")),
      factory.createTryStatement(syntax.block([all]), undefined, leave),
    ]);
  }

  /** Where an element lies, given each dimension's shift or integer subscript. */
  offset(reference: number, shifts: readonly (number | ts.Expression)[]): ts.Expression {
    const { syntax } = this;
    return shifts.reduce<ts.Expression>((sum, shift, d) => {
      if (shift === 0) return sum;
      const stride = this.dimension(reference, d, "stride");
      if (typeof shift !== "number") return syntax.binary(sum, "+", syntax.binary(shift, "*", stride));
      return syntax.binary(
        sum,
        shift > 0 ? "+" : "-",
        Math.abs(shift) === 1 ? stride : syntax.binary(Math.abs(shift), "*", stride),
      );
    }, this.cursor(reference));
  }

  /** The test of a shift or integer subscript that the guard could not prove, and the call that throws when it fails. */
  check(
    reference: number,
    d: number,
    value: ts.Expression,
    access: ts.Node,
  ): [valid: ts.Expression, fail: ts.Expression] {
    const { syntax } = this;
    const { level, location } = this.signature.references[reference].subscripts[d];
    const isInteger = level === undefined && location === undefined;
    const inRange = syntax.binary(
      syntax.binary(value, ">=", isInteger ? 0 : this.dimension(reference, d, "low")),
      "&&",
      syntax.binary(value, "<=", this.dimension(reference, d, "high")),
    );
    const valid = isInteger
      ? syntax.binary(
          syntax.binary(syntax.isNumber(value), "&&", inRange),
          "&&",
          syntax.binary(syntax.binary(value, "%", 1), "===", 0),
        )
      : inRange;
    return [
      valid,
      syntax.at(
        access,
        syntax.method(this.fromFrame("array", "references", reference), isInteger ? "badIndex" : "badShift", d, value),
      ),
    ];
  }

  dimension(reference: number, d: number, name: string): ts.Expression {
    return this.fromFrame(name, "references", reference, "dimensions", d, name);
  }

  /** The running offset of the innermost loop that moves this reference. */
  private cursor(reference: number): ts.Expression {
    const { subscripts } = this.signature.references[reference];
    return this.open
      .filter(loop => subscripts.some(subscript => subscript.level === loop.level))
      .reduce<ts.Expression>(
        (from, loop) => {
          if (!loop.cursors.has(reference)) loop.cursors.set(reference, { name: this.syntax.name("at"), from });
          return loop.cursors.get(reference)!.name;
        },
        this.fromFrame("base", "references", reference, "base"),
      );
  }
}
