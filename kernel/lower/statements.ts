import { HEAD } from "../../runtime/compiled/kernel-area";
import { read, zeroOf } from "../ir/build";
import type { Access, Expr, Statement } from "../ir/nodes";
import type { Program } from "../ir/program";
import { assignedIn } from "../ir/walk";
import { addressOf } from "./address";
import { isFloat } from "./code";
import type { RemoteElement, Routine, Target, Value } from "./code";
import { FunctionBuilder } from "./function-builder";
import { lowerLoop } from "./loops";
import { asBoolean, asFloat, asInt, asInt32, assign, assignValue } from "./scalar";
import { cellAt, convert, load } from "./values";

export function lowerProgram(program: Program, target: Target): Routine {
  const fn = new FunctionBuilder(program, target);
  lowerStatements(fn, program.body);
  lowerReturn(fn, 0, []);
  return fn.finish();
}

export function lowerStatements(fn: FunctionBuilder, statements: readonly Statement[]): void {
  for (const statement of statements) lowerStatement(fn, statement);
}

export function lowerStatement(fn: FunctionBuilder, statement: Statement): void {
  switch (statement.kind) {
    case "declare":
      return assign(fn, statement.variable, zeroOf(statement.variable.type));
    case "assign":
      return assign(fn, statement.variable, statement.value);
    case "random":
      return assignValue(fn, statement.variable, { kind: "call", type: "f64", name: "random", operands: [] });
    case "load":
      return assignValue(fn, statement.variable, loadElement(fn, statement.access));
    case "store":
      return storeElement(fn, statement.access, statement.value);
    case "fail":
      return lowerReturn(fn, statement.fault + 1, statement.values);
    case "yield": {
      const answer = fn.temporary("f64");
      storeResults(fn, statement.values);
      fn.emit({ kind: "yield", status: statement.fault + 1, answer });
      return assignValue(fn, statement.variable, answer);
    }
    case "if":
      return fn.when(
        asBoolean(fn, statement.condition),
        () => lowerStatements(fn, statement.yes),
        () => lowerStatements(fn, statement.no),
      );
    case "block":
      return fn.block(exit => {
        fn.exits.set(statement.label, exit);
        lowerStatements(fn, statement.body);
      });
    case "break":
      return fn.jump(fn.exits.get(statement.label)!);
    case "repeat":
      return fn.inside(assignedIn(statement.body), () =>
        fn.loop(again => {
          lowerStatements(fn, statement.body);
          fn.jump(again);
        }),
      );
    case "count":
    case "overall":
      return lowerLoop(fn, statement, body => lowerStatements(fn, body));
    case "retreat":
      return fn.jump(fn.retreat!);
  }
}

function remoteElementOf(fn: FunctionBuilder, { reference, offsets }: Access): RemoteElement | undefined {
  const { mode, references } = fn.program;
  if (mode !== "remote" || references[reference].form !== "typed") return undefined;
  return { reference, index: asFloat(fn, offsets[0]) };
}

function loadElement(fn: FunctionBuilder, access: Access): Value {
  const remote = remoteElementOf(fn, access);
  if (remote === undefined) return load(access.dtype, addressOf(fn, access));
  return { kind: "peek", type: access.dtype === "int64" ? "i64" : "f64", ...remote };
}

function storeElement(fn: FunctionBuilder, access: Access, value: Expr): void {
  const { dtype } = access;
  const remote = remoteElementOf(fn, access);
  const as = dtype === "int64" ? asInt : isFloat(dtype) || remote !== undefined ? asFloat : asInt32;
  if (remote !== undefined) fn.emit({ kind: "poke", ...remote, value: as(fn, value) });
  else fn.emit({ kind: "store", dtype, address: addressOf(fn, access), value: as(fn, value) });
}

/** Each exit returns by itself: V8 takes quadratic time to merge the locals of many branches to one. */
function lowerReturn(fn: FunctionBuilder, status: number, values: readonly Expr[]): void {
  storeResults(fn, values);
  fn.emit({ kind: "return", status });
}

function storeResults(fn: FunctionBuilder, values: readonly Expr[]): void {
  [...fn.program.outputs.map(read), ...values].forEach((result, position) => {
    const address = cellAt(fn.layout.results + position);
    if (result.type === "bigint") fn.emit({ kind: "store", dtype: "int64", address, value: asInt(fn, result) });
    else fn.emit({ kind: "store", dtype: "float64", address, value: asFloat(fn, result) });
  });
  fn.emit({ kind: "store", dtype: "float64", address: cellAt(HEAD.simd), value: convert("f64", fn.simd) });
}
