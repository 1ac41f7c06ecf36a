// The loop compiler, as build hosts see it.
import type ts from "typescript";
import { lineOf } from "./analyze/syntax";
import { usesHpts } from "./analyze/usage";
import { describedIn } from "./describe/reach/described";
import { FileRewriter } from "./emit/js/file";
import { Syntax } from "./emit/js/syntax";

/** A `before` transformer that rewrites each nest, and describes the functions that loops may reach. */
export function createRewriter(compiler: typeof ts, program: ts.Program): ts.TransformerFactory<ts.SourceFile> {
  return transformation => file => {
    // A script cannot import the runtime, and shares its names with other scripts.
    if (!compiler.isExternalModule(file)) return file;
    const context = { ts: compiler, checker: program.getTypeChecker() };
    const parsed = compiler.getOriginalNode(file) as ts.SourceFile;
    const plan = { usesHpts: usesHpts(context, parsed), described: describedIn(compiler, program, parsed), onFault };
    if (!plan.usesHpts && plan.described.size === 0) return file;
    return new FileRewriter(context, new Syntax(compiler, transformation), plan).rewrite(file);
  };
}

/** Not a diagnostic, as tsc fails a build on any that emitting gives. */
function onFault(node: ts.Node, fault: unknown): void {
  console.warn(
    `${node.getSourceFile().fileName}:${lineOf(node)} - warning: hpts failed to compile this code (${String(fault)}), ` +
      "so it runs as written, with the same results but more slowly. Please report it.",
  );
}
