// The loop compiler, as build hosts see it.
import type ts from "typescript";
import { planLifetimes } from "./analyze/lifetime/plan";
import { lineOf } from "./analyze/syntax";
import { usesHpts } from "./analyze/usage";
import { demandsOn, noDemands } from "./describe/reach/described";
import { FileRewriter } from "./emit/js/file";
import { emitFrees } from "./emit/js/frees";
import { Syntax } from "./emit/js/syntax";

/** A `before` transformer that rewrites each nest, describes the functions that loops may reach, and frees dead arrays. */
export function createRewriter(compiler: typeof ts, program: ts.Program): ts.TransformerFactory<ts.SourceFile> {
  return transformation => file => {
    // A script cannot import the runtime, and shares its names with other scripts.
    if (!compiler.isExternalModule(file)) return file;
    const context = { ts: compiler, checker: program.getTypeChecker() };
    const parsed = compiler.getOriginalNode(file) as ts.SourceFile;
    const demands = demandsOn(compiler, program, parsed);
    const plan = { ...(demands ?? noDemands()), usesHpts: usesHpts(context, parsed), onFault };
    if (!plan.usesHpts && demands === undefined) return file;
    const rewritten = new FileRewriter(context, new Syntax(compiler, transformation), plan).rewrite(file);
    if (!plan.usesHpts || isUnderTest(parsed)) return rewritten;
    try {
      return emitFrees(new Syntax(compiler, transformation), planLifetimes(context, parsed), rewritten);
    } catch (fault) {
      if (fault instanceof compiler.OperationCanceledException) throw fault;
      onFault(parsed, fault);
      return rewritten;
    }
  };
}

/** Under ts-jest's language service and under Vitest, a mock that keeps its arguments may stand in for any function. */
const isUnderTest = (file: ts.SourceFile & { scriptSnapshot?: unknown }): boolean =>
  file.scriptSnapshot !== undefined || process.env.VITEST !== undefined;

/** Not a diagnostic, as tsc fails a build on any that emitting gives. */
function onFault(node: ts.Node, fault: unknown): void {
  console.warn(
    `${node.getSourceFile().fileName}:${lineOf(node)} - warning: hpts failed to compile this code (${String(fault)}), ` +
      "so it runs as written, with the same results but more slowly. Please report it.",
  );
}
