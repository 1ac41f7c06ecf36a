import { RESULT } from "../../../runtime/compiled/kernel-area";
import { read } from "../../ir/build";
import { alwaysPasses } from "../../ir/bounds";
import type { Expr, Statement } from "../../ir/nodes";
import { assignedIn } from "../../ir/walk";
import { addressOf } from "./address";
import { isFloat, loadElement, storeElement } from "./elements";
import type { FunctionBuilder } from "./function-builder";
import { emitLoop } from "./loops";
import { asBoolean, asFloat, asInt, asInt32, emitAssignment, isWithin } from "./scalar";
import { get, i32, lines, op, set, when } from "./text";
import type { Code } from "./text";

export const emitStatements = (fn: FunctionBuilder, statements: readonly Statement[]): Code =>
  lines(statements.map(statement => emitStatement(fn, statement)));

export function emitStatement(fn: FunctionBuilder, statement: Statement): Code {
  switch (statement.kind) {
    case "assign":
      return emitAssignment(fn, statement.variable, statement.value);
    case "random":
      return set(fn.local(statement.variable, "f64"), op("call", "$random"));
    case "load": {
      const { variable, access } = statement;
      return set(
        fn.local(variable, isFloat(access.dtype) ? "f64" : "i64"),
        loadElement(access.dtype, addressOf(fn, access)),
      );
    }
    case "store": {
      const { access, value } = statement;
      return storeElement(
        access.dtype,
        addressOf(fn, access),
        (isFloat(access.dtype) ? asFloat : access.dtype === "int64" ? asInt : asInt32)(fn, value),
      );
    }
    case "check": {
      const { value, low, high, fault, detail } = statement;
      return alwaysPasses(statement)
        ? ""
        : when(
            op("i32.eqz", isWithin(fn, value, asInt(fn, low), asInt(fn, high))),
            emitFault(fn, fault, detail ? [value, detail] : [value]),
          );
    }
    case "if":
      return when(
        asBoolean(fn, statement.condition),
        emitStatements(fn, statement.yes),
        emitStatements(fn, statement.no),
      );
    case "block":
      return op("block", `$l${statement.label.id}`, emitStatements(fn, statement.body));
    case "break":
      return op("br", `$l${statement.label.id}`);
    case "repeat":
      return fn.inside(assignedIn(statement.body), () => {
        const again = fn.label();
        return op("loop", again, emitStatements(fn, statement.body), op("br", again));
      });
    case "count":
    case "overall":
      return emitLoop(fn, statement, body => emitStatements(fn, body));
  }
}

/** Leaves the kernel, and tells the runtime which check failed and on what values. */
export function emitFault(fn: FunctionBuilder, fault: number, values: readonly Expr[]): Code {
  const cells = [RESULT.value, RESULT.last, RESULT.step];
  return lines(
    values.map((value, position) => op("f64.store", i32(8 * cells[position]), asFloat(fn, value))),
    emitReturn(fn, fault + 1),
  );
}

/** Each check returns by itself: V8 takes quadratic time to merge the locals of many branches to one exit. */
export function emitReturn(fn: FunctionBuilder, status: number): Code {
  const outputs = fn.program.outputs.map(({ variable }) => {
    const address = i32(fn.addressOf(variable));
    const value = read(variable);
    if (variable.type === "bigint") return op("i64.store", address, asInt(fn, value));
    return op(
      "f64.store",
      address,
      variable.type === "boolean" ? op("f64.convert_i32_u", asBoolean(fn, value)) : asFloat(fn, value),
    );
  });
  return lines(
    outputs,
    op("f64.store", i32(8 * RESULT.vectorised), op("f64.convert_i32_u", get(fn.vectorised))),
    op("return", i32(status)),
  );
}
