// The numeric language as text, for dumps and fixtures.
import type { Access, Expr, Statement, Variable, WideBody } from "./nodes";
import type { Program } from "./program";
import { headOf, operandsOf } from "./walk";

const INFIX: Readonly<Record<string, string>> = { and: "&&", or: "||" };

/** Variables and labels are numbered as they appear, so that the text does not depend on what earlier passes made and dropped. */
class Printer {
  private readonly names = new Map<object, string>();
  private readonly counts = new Map<string, number>();

  constructor(private readonly program: Program) {}

  private name(thing: object, hint: string): string {
    if (!this.names.has(thing)) {
      const count = this.counts.get(hint) ?? 0;
      this.counts.set(hint, count + 1);
      this.names.set(thing, count === 0 ? hint : `${hint}_${count}`);
    }
    return this.names.get(thing)!;
  }

  private variable(variable: Variable): string {
    const { origin, name } = variable;
    const owner =
      origin?.area === "references"
        ? `${this.program.references[origin.index]?.name}.`
        : origin?.area === "levels"
          ? `level${origin.index}.`
          : "";
    return this.name(variable, `${origin ? "$" : ""}${owner}${name}`);
  }

  private expr(expr: Expr, nested = false): string {
    const part = (operand: Expr): string => this.expr(operand, true);
    const enclose = (text: string): string => (nested ? `(${text})` : text);
    if (expr.kind === "constant")
      return Object.is(expr.value, -0) ? "-0" : `${expr.value}${expr.type === "bigint" ? "n" : ""}`;
    if (expr.kind === "read") return this.variable(expr.variable);
    if (expr.kind === "select") return enclose(`${part(expr.condition)} ? ${part(expr.yes)} : ${part(expr.no)}`);
    if (expr.kind === "unary" && (expr.operator === "not" || expr.operator === "negate"))
      return `${expr.operator === "not" ? "!" : "-"}${part(expr.operand)}`;
    if (expr.kind === "binary" && /^\W|^and|^or/.test(expr.operator))
      return enclose(`${part(expr.left)} ${INFIX[expr.operator] ?? expr.operator} ${part(expr.right)}`);
    return `${headOf(expr)}(${this.list(operandsOf(expr))})`;
  }

  private list(exprs: readonly Expr[]): string {
    return exprs.map(expr => this.expr(expr)).join(", ");
  }

  private access({ reference, offsets }: Access): string {
    const { name, subscripts } = this.program.references[reference];
    const parts = offsets.map((offset, d) => {
      const { level, location } = subscripts[d];
      if (level === undefined && location === undefined) return this.expr(offset);
      const place = level === undefined ? "@outer" : `@${level}`;
      return offset.kind === "constant" && offset.value === 0 ? place : `${place} + ${this.expr(offset, true)}`;
    });
    return `${name}[${parts.join(", ")}]`;
  }

  statements(statements: readonly Statement[]): string[] {
    return statements.flatMap(statement => this.statement(statement));
  }

  private part(head: string, body: readonly Statement[]): string[] {
    return [head, ...this.statements(body).map(line => `  ${line}`)];
  }

  private statement(statement: Statement): string[] {
    switch (statement.kind) {
      case "declare":
        return [`var ${this.variable(statement.variable)}`];
      case "assign":
        return [
          `${this.variable(statement.variable)} ${statement.variable.mutable ? ":=" : "="} ${this.expr(statement.value)}`,
        ];
      case "load":
        return [`${this.variable(statement.variable)} = ${this.access(statement.access)}`];
      case "random":
        return [`${this.variable(statement.variable)} = random()`];
      case "store":
        return [`${this.access(statement.access)} := ${this.expr(statement.value)}`];
      case "fail":
        return [`fail ${this.program.faults[statement.fault].kind}(${this.list(statement.values)})`];
      case "yield":
        return [`${this.variable(statement.variable)} = yield(${this.list(statement.values)})`];
      case "retreat":
        return ["retreat"];
      case "break":
        return [`break ${this.name(statement.label, "block")}`];
      case "block":
        if (statement.label.id < 0) return this.statements(statement.body);
        return this.part(`${this.name(statement.label, "block")}:`, statement.body);
      case "repeat":
        return this.part("repeat", statement.body);
      case "if":
        return [
          ...this.part(`if ${this.expr(statement.condition)}`, statement.yes),
          ...(statement.no.length > 0 ? this.part("else", statement.no) : []),
        ];
      default: {
        const counter = this.variable(statement.counter);
        const head =
          statement.kind === "count"
            ? `for ${counter} = ${this.expr(statement.first)}; ${statement.test} ${this.expr(statement.limit)}; by ${this.expr(statement.step)}`
            : `overall ${counter} @${statement.level}${statement.triplet ? ` for(${this.list(Object.values(statement.triplet))})` : ""}`;
        const through = statement.absorbs ? `, and on through ${this.variable(statement.absorbs.counter)}` : "";
        return [...this.part(head + through, statement.body), ...(statement.wide ? this.wide(statement.wide) : [])];
      }
    }
  }

  private wide(wide: WideBody): string[] {
    const form =
      wide.kind === "vector"
        ? `${wide.registers} vectors of ${wide.lanes.shape}`
        : `${wide.width} at a time${wide.tiled ? `, in tiles of ${this.variable(wide.tiled)}` : ""}`;
    const lines = [...(wide.prelude.length > 0 ? this.part("first", wide.prelude) : []), ...this.statements(wide.body)];
    if (wide.kind === "vector" && wide.serial.length > 0)
      lines.push(...this.part(`lane by lane${wide.trigger ? `, if any ${this.expr(wide.trigger)}` : ""}`, wide.serial));
    return [
      `or ${form}${wide.requires.length > 0 ? `, given ${this.list(wide.requires)}` : ""}`,
      ...lines.map(line => `  ${line}`),
    ];
  }
}

export const printProgram = (program: Program): string => new Printer(program).statements(program.body).join("\n");
