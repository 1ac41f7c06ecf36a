// Small programs in the numeric language, and what JavaScript makes of them.
import { DIMENSION, LEVEL, RUN, layOutArea } from "../../runtime/compiled/kernel-area";
import { OPERATORS, STOCK_MATH } from "../../runtime/compiled/operators";
import { TYPED_ARRAYS } from "../../runtime/memory/dtype";
import type { BinaryDType } from "../../runtime/memory/dtype";
import { ELEMENT_BOUNDS, boundsOf, integers } from "../../kernel/ir/bounds";
import { constant, read } from "../../kernel/ir/build";
import type { Access, Expr, Loop, Shape, Spread, Statement, Variable } from "../../kernel/ir/nodes";
import { Program } from "../../kernel/ir/program";
import { accessesIn, assignedIn, headOf, operandsOf } from "../../kernel/ir/walk";

type Scalar = number | boolean | bigint;
export type Table = { [index: number]: number | bigint; readonly length: number } & ArrayBufferView;

const PLACE = { file: "sample.ts", line: 1 };
const RUNS_AT = 2048;
/** Not at the start of a vector. */
const TABLES_AT = 4104;

/** A program over tables, with their first contents. */
export class Sample {
  readonly program = new Program("dense");
  readonly counter: Variable = { ...this.program.variable("i", "number"), bounds: integers(0, 2 ** 20) };
  /** Those of the only level, as `[count, index]`, with `indexStep` between indices. */
  runs: readonly (readonly [number, number])[] = [];
  indexStep = 1;
  private readonly contents: (readonly (number | bigint)[])[] = [];

  table(dtype: BinaryDType, values: readonly (number | bigint)[], written = false): (index?: Expr) => Access {
    const reference = this.contents.push(values) - 1;
    const subscripts = [{ shifts: [0, 0] as [number, number] }];
    this.program.references.push({
      array: reference,
      dtypes: [dtype],
      subscripts,
      within: [],
      written,
      name: "t",
      form: "view",
    });
    return (index = read(this.counter)) => ({ reference, dtype, offsets: [index], safe: true });
  }

  /** Appends a load to `body`. */
  load(body: Statement[], access: Access): Expr {
    const variable = this.program.variable("element", access.dtype === "int64" ? "bigint" : "number");
    variable.bounds = ELEMENT_BOUNDS[access.dtype];
    body.push({ kind: "load", variable, access });
    return read(variable);
  }

  /** Appends an assignment to `body`. */
  name(body: Statement[], value: Expr): Expr {
    const variable = { ...this.program.variable("named", value.type), bounds: boundsOf(value) };
    body.push({ kind: "assign", variable, value });
    return read(variable);
  }

  output(): Variable {
    const variable = this.program.variable("output", "number", true);
    this.program.results = this.program.outputs.push(variable);
    return variable;
  }

  count(length: number, body: readonly Statement[]): Loop {
    const [first, limit, step] = [0, length, 1].map(constant);
    return { kind: "count", counter: this.counter, first, test: "<", limit, step, body, place: PLACE };
  }

  /** Every variable that `body` assigns varies. Accesses at the counter are adjacent, and others are `spread`. */
  widen(
    loop: Loop,
    shape: Shape,
    body = loop.body,
    serial: readonly Statement[] = [],
    spread: Spread = "scattered",
  ): Loop {
    const spreads = new Map<Variable | Access, Spread>(
      accessesIn(body).map(statement => {
        const [offset] = statement.access.offsets;
        const adjacent = offset.kind === "read" && offset.variable === this.counter;
        return [statement.kind === "load" ? statement.variable : statement.access, adjacent ? "adjacent" : spread];
      }),
    );
    const lanes = { shape, spreads, varying: new Set([this.counter, ...assignedIn(body)]) };
    return { ...loop, wide: { kind: "vector", requires: [], prelude: [], body, serial, registers: 2, lanes } };
  }

  /** Writes the arguments and the tables into a heap. `place` may pick each table's address, given its bytes. */
  layOut(heap: ArrayBuffer, place?: (bytes: number) => number): Table[] {
    const layout = layOutArea(this.program);
    const [cells, words] = [new Float64Array(heap), new Int32Array(heap, RUNS_AT)];
    for (const cell of layout.levels) {
      cells[cell + LEVEL.runs] = RUNS_AT;
      cells[cell + LEVEL.runCount] = this.runs.length;
      cells[cell + LEVEL.indexStep] = this.indexStep;
    }
    this.runs.forEach(([count, index], run) => {
      words[4 * run + RUN.count] = count;
      words[4 * run + RUN.index] = index;
    });
    let next = TABLES_AT;
    return this.contents.map((values, reference) => {
      const type = TYPED_ARRAYS[this.program.references[reference].dtypes[0]];
      next = place?.(values.length * type.BYTES_PER_ELEMENT) ?? next;
      const table = new type(heap, next, values.length) as Table;
      values.forEach((value, index) => (table[index] = value));
      cells[layout.references[reference]] = next;
      cells[layout.references[reference] + 1 + DIMENSION.stride] = type.BYTES_PER_ELEMENT;
      next += 8 * values.length + 8;
      return table;
    });
  }

  /** Runs the program in JavaScript, ignoring wide bodies. */
  interpret(tables: readonly Table[]): { status: number; results: Scalar[] } {
    const values = new Map<Variable, Scalar>();
    const evaluate = (expr: Expr): Scalar => {
      if (expr.kind === "constant") return expr.value;
      if (expr.kind === "read") return values.get(expr.variable)!;
      const apply = expr.kind === "call" ? STOCK_MATH[expr.name] : OPERATORS[headOf(expr)];
      return apply(...(operandsOf(expr).map(evaluate) as number[]));
    };
    const numberOf = (expr: Expr): number => evaluate(expr) as number;
    const indicesOf = (loop: Loop): number[] => {
      if (loop.kind === "count") return Array.from({ length: numberOf(loop.limit) }, (_, index) => index);
      const [first, last, step] = Object.values(loop.triplet!).map(numberOf);
      return this.runs
        .flatMap(([count, index]) => Array.from({ length: count }, (_, k) => index + k * this.indexStep))
        .filter(
          index => (index - first) % step === 0 && (index - first) * (last - index) >= 0 && (last - first) * step >= 0,
        );
    };
    /** Gives the statement that ended them early, if any did. */
    const run = (statements: readonly Statement[]): Statement | undefined => {
      for (const statement of statements) {
        const stop = step(statement);
        if (stop !== undefined) return stop;
      }
      return undefined;
    };
    const step = (statement: Statement): Statement | undefined => {
      let stop: Statement | undefined;
      if (statement.kind === "declare") values.set(statement.variable, 0);
      else if (statement.kind === "assign") values.set(statement.variable, evaluate(statement.value));
      else if (statement.kind === "load" || statement.kind === "store") {
        const [table, index] = [tables[statement.access.reference], numberOf(statement.access.offsets[0])];
        if (statement.kind === "load") values.set(statement.variable, table[index]);
        else table[index] = numberOf(statement.value);
      } else if (statement.kind === "if") stop = run(evaluate(statement.condition) ? statement.yes : statement.no);
      else if (statement.kind === "repeat") while (stop === undefined) stop = run(statement.body);
      else if (statement.kind === "block") {
        stop = run(statement.body);
        if (stop?.kind === "break" && stop.label === statement.label) stop = undefined;
      } else if (statement.kind === "count" || statement.kind === "overall") {
        for (const index of indicesOf(statement)) {
          values.set(statement.counter, index);
          if ((stop = run(statement.body)) !== undefined) break;
        }
      } else stop = statement;
      return stop;
    };
    const stop = run(this.program.body);
    const results = [...this.program.outputs.map(read), ...(stop?.kind === "fail" ? stop.values : [])].map(evaluate);
    return { status: stop?.kind === "fail" ? stop.fault + 1 : 0, results };
  }
}
