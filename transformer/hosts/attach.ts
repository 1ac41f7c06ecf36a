import type ts from "typescript";
import type { Context } from "../analyze/context";
import { createRewriter } from "../compile";
import { withErrors } from "../diagnostics/report";

/** Incremental builders ask for a file's errors by this name instead. */
type Program = ts.Program & { getBindAndCheckDiagnostics: ts.Program["getSemanticDiagnostics"] };

/** Makes `program` report the plugin's errors with its own, and emit compiled loops. */
export function attachPlugin(compiler: typeof ts, program: ts.Program): ts.Program {
  const contextOf = (): Context => ({ ts: compiler, checker: program.getTypeChecker() });

  for (const method of ["getSemanticDiagnostics", "getBindAndCheckDiagnostics"] as const) {
    const stock = (program as Program)[method];
    (program as Program)[method] = (file, ...rest) => {
      const files = program.getCompilerOptions().noCheck ? [] : file === undefined ? program.getSourceFiles() : [file];
      return files.reduce((diagnostics, each) => withErrors(contextOf(), each, diagnostics), stock(file, ...rest));
    };
  }

  const rewriter = createRewriter(compiler, program);
  const { emit } = program;
  // The rewriter goes first, because only the nodes that were parsed have types.
  program.emit = (file, write, token, onlyDeclarations, custom, ...rest) =>
    emit(file, write, token, onlyDeclarations, { ...custom, before: [rewriter, ...(custom?.before ?? [])] }, ...rest);
  return program;
}
