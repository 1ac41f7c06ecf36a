// The loop compiler, as build hosts see it.
import type ts from "typescript";
import { findCollected } from "./analyze/lifetime/collected";
import { planLifetimes } from "./analyze/lifetime/plan";
import { findVouchers } from "./analyze/lifetime/vouchers";
import { lineOf } from "./analyze/syntax";
import { usesHpts } from "./analyze/usage";
import { demandsOn, noDemands } from "./describe/reach/described";
import { FileRewriter } from "./emit/js/file";
import { emitFrees } from "./emit/js/frees";
import { emitRecycling } from "./emit/js/recycling";
import { Syntax } from "./emit/js/syntax";
import { emitVouchers } from "./emit/js/vouchers";

/** A `before` transformer that rewrites each nest, describes the functions that loops may reach, and frees dead arrays. */
export function createRewriter(compiler: typeof ts, program: ts.Program): ts.TransformerFactory<ts.SourceFile> {
  return transformation => file => {
    // A script cannot import the runtime, and shares its names with other scripts.
    if (!compiler.isExternalModule(file)) return file;
    const context = { ts: compiler, checker: program.getTypeChecker() };
    const parsed = compiler.getOriginalNode(file) as ts.SourceFile;
    const demands = demandsOn(compiler, program, parsed);
    const isUser = usesHpts(context, parsed);
    if (!isUser && demands === undefined) return file;
    const guarded = <T>(fallback: T, step: () => T): T => {
      try {
        return step();
      } catch (fault) {
        if (fault instanceof compiler.OperationCanceledException) throw fault;
        onFault(parsed, fault);
        return fallback;
      }
    };
    const { target = compiler.ScriptTarget.ES2015 } = transformation.getCompilerOptions();
    // Below that, blocks' variables are renamed, and a loop's body may become a function that works on copies of them.
    const keepsBlocks = target >= compiler.ScriptTarget.ES2015;
    const { turning, ...others } = demands ?? noDemands();
    const plan = { ...others, turning: keepsBlocks ? turning : new Set<ts.Node>(), usesHpts: isUser, onFault };
    const syntax = (): Syntax => new Syntax(compiler, transformation);
    const rewriter = new FileRewriter(context, syntax(), plan);
    const rewritten = rewriter.rewrite(file);
    if (!isUser || !keepsBlocks || isUnderTest(parsed)) return rewritten;
    const freeing: ((before: ts.SourceFile) => ts.SourceFile)[] = [
      before => emitRecycling(syntax(), findCollected(context, parsed), before),
      before => emitFrees(syntax(), planLifetimes(context, parsed), rewriter.handOvers, before),
      before => emitVouchers(context, syntax(), findVouchers(context, parsed), before),
    ];
    return freeing.reduce((before, step) => guarded(before, () => step(before)), rewritten);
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
