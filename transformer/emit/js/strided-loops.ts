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
  /** Whether this is the version in which each of those moves by one element. */
  readonly isDense: boolean;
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

  /** With `isVersioned`, the body is emitted again for the usual case, in which the loop walks along rows. */
  loop(
    level: number,
    runs: ts.Expression,
    index: ts.Identifier,
    isVersioned: boolean,
    emitBody: (loop: LevelLoop) => readonly ts.Statement[],
  ): ts.Statement {
    const { syntax } = this;
    const { factory } = syntax;
    const run = syntax.name("run");
    const general: LevelLoop = { level, index, cursors: new Map(), isDense: false };
    let iterations = this.iterations(general, run, emitBody);
    if (isVersioned && general.cursors.size > 0) {
      const dense = this.iterations({ level, index, cursors: new Map(), isDense: true }, run, emitBody);
      iterations = syntax.block([factory.createIfStatement(this.isDense(general, run), dense, iterations)]);
    }
    const list = syntax.name("list");
    const position = syntax.name("position");
    const all = factory.createForStatement(
      syntax.declarations("Let", [
        [list, runs],
        [position, syntax.value(0)],
      ]),
      syntax.binary(position, "<", syntax.path(list, "length")),
      syntax.binary(position, "+=", 1),
      syntax.block([...syntax.declare("Const", [[run, syntax.path(list, position)]]), ...iterations.statements]),
    );
    if (!this.observable) return all;
    const frame = this.fromFrame("level", "levels", level);
    const leave = syntax.block([syntax.statement(syntax.method(frame, "leave"))]);
    return syntax.block([
      syntax.statement(syntax.method(frame, "enter")),
      factory.createTryStatement(syntax.block([all]), undefined, leave),
    ]);
  }

  /** Whether every reference that the loop moves advances by one element, and has offsets that fit in 31 bits. */
  private isDense(loop: LevelLoop, run: ts.Expression): ts.Expression {
    const { syntax } = this;
    const tests = [...loop.cursors.keys()].flatMap(reference => {
      const { subscripts, guessed } = this.signature.references[reference];
      const size = syntax.path(this.fromFrame("data", "references", reference, "data"), "length");
      const last = subscripts.length - 1;
      return [
        syntax.binary(this.stepOf(reference, loop.level, run), "===", 1),
        ...(subscripts[last].level === loop.level
          ? [syntax.binary(this.dimension(reference, last, "stride"), "===", 1)]
          : []),
        ...(guessed ? [this.fromFrame("data", "references", reference, "data")] : []),
        syntax.binary(size, "<", 2 ** 31),
      ];
    });
    return tests.reduce((all, test) => syntax.binary(all, "&&", test));
  }

  private perUnit(reference: number, level: number): ts.Expression {
    return this.signature.references[reference].subscripts
      .flatMap((subscript, d) => (subscript.level === level ? [this.dimension(reference, d, "perUnit")] : []))
      .reduce((sum, next) => this.syntax.binary(sum, "+", next));
  }

  /** Adding 0 turns a product of -0, which is no small integer to V8, into 0. */
  private stepOf(reference: number, level: number, run: ts.Expression): ts.Expression {
    const { syntax } = this;
    return syntax.binary(syntax.binary(syntax.path(run, "unitStep"), "*", this.perUnit(reference, level)), "+", 0);
  }

  /** The loop over one run. */
  private iterations(
    loop: LevelLoop,
    run: ts.Identifier,
    emitBody: (loop: LevelLoop) => readonly ts.Statement[],
  ): ts.Block {
    const { syntax } = this;
    const { level, index, isDense } = loop;
    this.open.push(loop);
    const body = emitBody(loop);
    this.open.pop();
    this.observable ||= loop.location !== undefined;

    const left = syntax.name("left");
    const slot = syntax.name("slot");
    const of = (name: string): ts.Expression => syntax.path(run, name);
    const steps: [ts.Identifier, ts.Expression][] = [];
    const fixed = (step: ts.Expression): ts.Identifier => steps[steps.push([syntax.name("step"), step]) - 1][0];
    const moving: [name: ts.Identifier, start: ts.Expression, step: ts.Expression | number][] = [
      [left, of("count"), -1],
      [index, of("index"), fixed(of("indexStep"))],
    ];
    if (loop.location !== undefined) moving.push([slot, of("slot"), fixed(of("slotStep"))]);
    for (const [reference, { name, from }] of loop.cursors) {
      const start = syntax.binary(from, "+", syntax.binary(of("unit"), "*", this.perUnit(reference, level)));
      moving.push([name, start, isDense ? 1 : fixed(this.stepOf(reference, level, run))]);
    }
    const bound = (): ts.Expression => syntax.method(this.fromFrame("level", "levels", level), "bind", index, slot);
    // Offsets are known to be small, and so is their count; an index need not be.
    const exact = (name: ts.Identifier, sum: ts.Expression): ts.Expression =>
      isDense && name !== index && name !== slot ? this.truncated(sum) : sum;
    return syntax.block([
      ...syntax.declare("Const", steps),
      syntax.factory.createForStatement(
        syntax.declarations(
          "Let",
          moving.map(([name, start]) => [name, exact(name, start)] as const),
        ),
        syntax.binary(left, ">", 0),
        syntax.sequence(
          moving.map(([name, , step]) => syntax.binary(name, "=", exact(name, syntax.binary(name, "+", step)))),
        ),
        syntax.block([...(loop.location ? syntax.declare("Const", [[loop.location, bound()]]) : []), ...body]),
      ),
    ]);
  }

  /** `| 0` spares V8 its checks for overflow. */
  private truncated(sum: ts.Expression): ts.Expression {
    return this.syntax.binary(sum, "|", 0);
  }

  /** Where an element lies, given each dimension's shift or integer subscript. */
  offset(reference: number, shifts: readonly (number | ts.Expression)[]): ts.Expression {
    const { syntax } = this;
    const { subscripts } = this.signature.references[reference];
    const loop = this.open[this.open.length - 1];
    const isDense = loop.isDense && subscripts.some(({ level }) => level === loop.level);
    const offset = shifts.reduce<ts.Expression>((sum, shift, d) => {
      if (shift === 0) return sum;
      if (isDense && d === shifts.length - 1 && subscripts[d].level === loop.level)
        return syntax.binary(sum, "+", shift);
      const stride = this.dimension(reference, d, "stride");
      if (typeof shift !== "number") return syntax.binary(sum, "+", syntax.binary(shift, "*", stride));
      const distance = Math.abs(shift) === 1 ? stride : syntax.binary(Math.abs(shift), "*", stride);
      return syntax.binary(sum, shift > 0 ? "+" : "-", distance);
    }, this.cursor(reference));
    return isDense && shifts.some(shift => shift !== 0) ? this.truncated(offset) : offset;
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
