import type ts from "typescript";
import type { Context } from "../analyze/context";
import { usesHpts } from "../analyze/usage";
import { createRewriter } from "../compile";

/** Makes `program` emit compiled loops. */
export function attachPlugin(compiler: typeof ts, program: ts.Program): ts.Program {
  const contextOf = (): Context => ({ ts: compiler, checker: program.getTypeChecker() });
  const rewriter: ts.TransformerFactory<ts.SourceFile> = transformation => {
    const rewrite = createRewriter(compiler, contextOf)(transformation);
    return file => (usesHpts(contextOf(), compiler.getOriginalNode(file) as ts.SourceFile) ? rewrite(file) : file);
  };
  const { emit } = program;
  // The rewriter goes first, because only the nodes that were parsed have types.
  program.emit = (file, write, token, onlyDeclarations, custom, ...rest) =>
    emit(file, write, token, onlyDeclarations, { ...custom, before: [rewriter, ...(custom?.before ?? [])] }, ...rest);
  return program;
}
