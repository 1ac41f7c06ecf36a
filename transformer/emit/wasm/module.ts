import type * as watr from "watr";
import { RESULT } from "../../../runtime/compiled/kernel-area";
import { read } from "../../ir/build";
import type { Program } from "../../ir/nodes";
import { FunctionBuilder } from "./function-builder";
import { asBoolean, asFloat, asInt } from "./scalar";
import { emitStatements } from "./statements";
import { SUPPORT_FUNCTIONS, SUPPORT_IMPORTS } from "./support";
import { get, i32, lines, op } from "./text";
import type { Code } from "./text";

/** A kernel in the text format. Engines compile a function when it is first called, so an unused entry point costs nothing. */
export function emitModule(program: Program): Code {
  const imports = new Map<string, [string, number]>();
  const entryPoints = lines([true, false].map(dense => emitEntryPoint(new FunctionBuilder(program, dense, imports))));
  const calledBy = (code: Code, library: Readonly<Record<string, Code>>): Code[] => Object.keys(library).filter(name => code.includes(`call ${name}`)).map(name => library[name]);
  const functions = lines(calledBy(entryPoints, SUPPORT_FUNCTIONS), entryPoints);
  const math = [...imports].map(([id, [name, arity]]) => `(import "Math" "${name}" (func ${id} (param${" f64".repeat(arity)}) (result f64)))`);
  return op("module", lines('(import "hpts" "memory" (memory 1))', math, calledBy(functions, SUPPORT_IMPORTS), functions));
}

function emitEntryPoint(fn: FunctionBuilder): Code {
  const body = op("block", fn.exit, emitStatements(fn, fn.program.body));
  const outputs = fn.program.outputs.map(({ variable }) => {
    const address = i32(fn.addressOf(variable)), value = read(variable);
    if (variable.type === "bigint") return op("i64.store", address, asInt(fn, value));
    return op("f64.store", address, variable.type === "boolean" ? op("f64.convert_i32_u", asBoolean(fn, value)) : asFloat(fn, value));
  });
  const vectorised = op("f64.store", i32(8 * RESULT.vectorised), op("f64.convert_i32_u", get(fn.vectorised)));
  return fn.finish(fn.dense ? "dense" : "general", lines(body, outputs, vectorised, get(fn.status)));
}

/** The module's bytes in base64. */
export function assemble(text: Code): string {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- loaded on first use: the editor, and most files, never assemble
  const { compile } = require("watr") as typeof watr;
  return Buffer.from(compile(text)).toString("base64");
}
