import type * as watr from "watr";
import type { Program } from "../../ir/nodes";
import { FunctionBuilder } from "./function-builder";
import { emitReturn, emitStatements } from "./statements";
import { SUPPORT_FUNCTIONS, SUPPORT_IMPORTS } from "./support";
import { lines, op } from "./text";
import type { Code } from "./text";

/** A kernel in the text format. Engines compile a function when it is first called, so an unused entry point costs nothing. */
export function emitModule(program: Program): Code {
  const imports = new Map<string, [string, number]>();
  const entryPoints = lines([true, false].map(dense => emitEntryPoint(new FunctionBuilder(program, dense, imports))));
  const calledBy = (code: Code, library: Readonly<Record<string, Code>>): Code[] =>
    Object.keys(library)
      .filter(name => code.includes(`call ${name}`))
      .map(name => library[name]);
  const functions = lines(calledBy(entryPoints, SUPPORT_FUNCTIONS), entryPoints);
  const math = [...imports].map(
    ([id, [name, arity]]) => `(import "Math" "${name}" (func ${id} (param${" f64".repeat(arity)}) (result f64)))`,
  );
  return op(
    "module",
    lines('(import "hpts" "memory" (memory 1))', math, calledBy(functions, SUPPORT_IMPORTS), functions),
  );
}

function emitEntryPoint(fn: FunctionBuilder): Code {
  return fn.finish(fn.dense ? "dense" : "general", lines(emitStatements(fn, fn.program.body), emitReturn(fn, 0)));
}

/** The module's bytes in base64. */
export function assemble(text: Code): string {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- loaded on first use: the editor, and most files, never assemble
  const { compile } = require("watr") as typeof watr;
  return Buffer.from(compile(text)).toString("base64");
}
