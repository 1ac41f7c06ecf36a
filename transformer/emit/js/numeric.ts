// The JavaScript tier of a nest that has a kernel, from the same program: its helpers are inlined here too.
// It also takes the inputs that the kernel refuses, so it relies on what was inferred about integers only under a test.
import type ts from "typescript";
import { DIMENSION, sizeOf } from "../../../runtime/compiled/kernel-area";
import { numberIn } from "../../ir/build";
import { rises } from "../../ir/counting";
import type { Access, Expr, Label, Loop, Program, Statement, Variable } from "../../ir/nodes";
import { splitInvariants } from "../../ir/passes/hoist-loads";
import { Region, withoutChecks } from "../../ir/region";
import { isLoop, iterates } from "../../ir/walk";
import { StridedLoops } from "./strided-loops";
import type { Operator, Syntax } from "./syntax";

/** `(frame, inputs) => { … }` */
export function emitNumericLoops(syntax: Syntax, program: Program): ts.Expression {
  return new NumericEmitter(syntax, program).emit();
}

class NumericEmitter {
  private readonly loops: StridedLoops;
  private readonly inputs: ts.Identifier;
  private readonly names = new Map<Variable | Label, ts.Identifier>();

  constructor(
    private readonly syntax: Syntax,
    private readonly program: Program,
  ) {
    this.loops = new StridedLoops(syntax, program.signature, false);
    this.inputs = syntax.name("inputs");
  }

  emit(): ts.Expression {
    const { syntax, program } = this;
    const body = this.statements(program.body);
    const isScalar = (key: Variable | Label): key is Variable => "source" in key;
    const results = program.outputs.map(({ name, variable }) =>
      syntax.statement(syntax.binary(name, "=", this.name(variable))),
    );
    // All are declared at the top, as a variable of an inlined helper may be read after the block that assigns it.
    // Starting them at 0, not undefined, lets V8 keep numbers unboxed.
    const variables = [...this.names].flatMap(([key, name]): [ts.Identifier, ts.Expression?][] =>
      isScalar(key)
        ? [[name, syntax.path(this.inputs, program.scalars[key.source!.index].input)]]
        : "type" in key
          ? [[name, syntax.value(0)]]
          : [],
    );
    const run =
      results.length === 0
        ? body
        : [syntax.factory.createTryStatement(syntax.block(body), undefined, syntax.block(results))];
    return this.loops.finish([this.inputs], [...syntax.declare("Let", variables), ...run]);
  }

  private name(key: Variable | Label): ts.Identifier {
    if (!this.names.has(key)) this.names.set(key, this.syntax.name("name" in key ? `v_${key.name}` : "block"));
    return this.names.get(key)!;
  }

  private statements(statements: readonly Statement[]): ts.Statement[] {
    return statements.map(statement =>
      isLoop(statement) && !this.loops.dense ? this.versioned(statement) : this.statement(statement),
    );
  }

  /** An innermost loop gets a second version, without checks, for where the dense kernel would have run. */
  private versioned(loop: Loop): ts.Statement {
    const { syntax } = this;
    const region = new Region(this.program, loop);
    const requires = loop.body.length === 0 || region.statements.some(iterates) ? undefined : region.hoistedChecks();
    if (requires === undefined) return this.statement(loop);
    const allowed = requires.reduce<ts.Expression>(
      (all, condition) => syntax.binary(all, "&&", this.expression(condition)),
      this.loops.fromFrame("compact", "compact"),
    );
    this.loops.dense = true;
    const [before, body] = splitInvariants(this.program, loop, withoutChecks(loop.body));
    const unchecked = this.statements([...before, { ...loop, body }]);
    this.loops.dense = false;
    return syntax.factory.createIfStatement(allowed, syntax.block(unchecked), syntax.block([this.statement(loop)]));
  }

  /** A bound that a hoisted check needs. */
  private parameter({ name, source }: Variable): ts.Expression {
    const { area, index, cell } = source!;
    if (area === "tables") return this.syntax.path(this.table(index), "length");
    return area === "levels"
      ? this.loops.fromFrame(name, "levels", index, name)
      : this.loops.dimension(index, Math.floor((cell - 1) / sizeOf(DIMENSION)), name);
  }

  private statement(statement: Statement): ts.Statement {
    const { syntax, loops } = this;
    const { factory } = syntax;
    const block = (body: readonly Statement[]): ts.Block => syntax.block(this.statements(body));
    const assign = (target: ts.Expression, value: ts.Expression): ts.Statement =>
      syntax.statement(syntax.binary(target, "=", value));
    switch (statement.kind) {
      case "assign":
        return assign(this.name(statement.variable), this.expression(statement.value));
      case "load":
        return assign(this.name(statement.variable), this.element(statement.access));
      case "random":
        return assign(this.name(statement.variable), this.math("random", []));
      case "store":
        return assign(this.element(statement.access), this.expression(statement.value));
      case "if":
        return factory.createIfStatement(
          this.expression(statement.condition),
          block(statement.yes),
          statement.no.length === 0 ? undefined : block(statement.no),
        );
      case "block":
        return factory.createLabeledStatement(this.name(statement.label), block(statement.body));
      case "break":
        return factory.createBreakStatement(this.name(statement.label));
      case "repeat":
        return factory.createForStatement(undefined, undefined, undefined, block(statement.body));
      case "check": {
        const { kind, target, dimension, node } = this.program.faults[statement.fault];
        const value = this.expression(statement.value);
        if (kind === "row")
          return syntax.statement(
            syntax.at(node, syntax.path(this.table(target), value, this.expression(statement.detail!))),
          );
        if (kind === "fraction")
          return syntax.statement(syntax.at(node, syntax.method(syntax.runtime, "checkShift", value)));
        const [valid, fail] = loops.check(target, dimension, value, node);
        return factory.createIfStatement(factory.createLogicalNot(valid), syntax.statement(fail));
      }
      case "count": {
        const counter = this.name(statement.counter);
        const [first, limit, step] = [statement.first, statement.limit, statement.step].map(bound =>
          this.expression(bound),
        );
        const next = syntax.binary(counter, rises(statement) ? "+=" : "-=", step);
        return factory.createForStatement(
          syntax.binary(counter, "=", first),
          syntax.binary(counter, statement.test, limit),
          next,
          block(statement.body),
        );
      }
      case "overall": {
        const { level, triplet, counter, body } = statement;
        const fault = triplet && this.program.faults[triplet.fault];
        const index = syntax.name(counter.name);
        const runs = loops.runs(
          level,
          triplet && {
            isAt: fault!.kind === "at",
            node: fault!.node,
            bounds: [triplet.first, triplet.last, triplet.step].map(bound => this.expression(bound)),
          },
        );
        return body.length === 0
          ? syntax.statement(runs)
          : loops.loop(level, runs, index, () => [assign(this.name(counter), index), ...this.statements(body)]);
      }
    }
  }

  private element({ reference, offsets }: Access): ts.Expression {
    const shifts = offsets.map(offset => numberIn(offset) ?? this.expression(offset));
    return this.syntax.path(
      this.loops.fromFrame("data", "references", reference, "data"),
      this.loops.offset(reference, shifts),
    );
  }

  private table(table: number): ts.Expression {
    return this.syntax.path(this.inputs, this.program.tables[table].input);
  }

  /** The standard objects come through the runtime, as a program may have its own of the same names. */
  private standard(name: string): ts.Expression {
    return this.loops.fromFrame(name, "standard", name);
  }

  private math(name: string, operands: readonly Expr[]): ts.Expression {
    return this.syntax.method(this.standard("Math"), name, ...operands.map(operand => this.expression(operand)));
  }

  private expression(expr: Expr): ts.Expression {
    const { syntax } = this;
    const { factory } = syntax;
    const part = (operand: Expr): ts.Expression => this.expression(operand);
    const convert = (type: string, operand: ts.Expression): ts.Expression =>
      factory.createCallExpression(this.standard(type), undefined, [operand]);
    switch (expr.kind) {
      case "constant":
        return typeof expr.value === "bigint"
          ? convert("BigInt", syntax.value(`${expr.value}`))
          : syntax.value(expr.value);
      case "read":
        return (expr.variable.source?.area ?? "scalars") === "scalars"
          ? this.name(expr.variable)
          : this.parameter(expr.variable);
      case "select":
        return syntax.choose(part(expr.condition), part(expr.yes), part(expr.no));
      case "call":
        return this.math(expr.name, expr.operands);
      case "element":
        return syntax.path(
          this.table(expr.table),
          ...(this.program.tables[expr.table].rank === 2 ? [part(expr.row)] : []),
          part(expr.column),
        );
      case "unary": {
        const { operator, operand } = expr;
        if (operator === "negate") return factory.createPrefixMinus(part(operand));
        if (operator === "not") return factory.createLogicalNot(part(operand));
        if (operator === "wrap64") return syntax.method(this.standard("BigInt"), "asIntN", 64, part(operand));
        return operator === "toNumber" || operator === "toBigInt"
          ? convert(operator.slice("to".length), part(operand))
          : this.math(operator, [operand]);
      }
      case "binary": {
        const { operator, left, right } = expr;
        if (operator === "min" || operator === "max" || operator === "imul") return this.math(operator, [left, right]);
        return syntax.binary(
          part(left),
          operator === "and" ? "&&" : operator === "or" ? "||" : (operator satisfies Operator),
          part(right),
        );
      }
    }
  }
}
