// The loop compiler, as build hosts see it.
import type ts from "typescript";
import { findCollected } from "./analyze/lifetime/collected";
import { planLifetimes } from "./analyze/lifetime/plan";
import type { Lifetimes } from "./analyze/lifetime/plan";
import { contains, lineOf } from "./analyze/syntax";
import { usesHpts } from "./analyze/usage";
import { demandsOn, noDemands } from "./describe/reach/described";
import { FileRewriter } from "./emit/js/file";
import { emitFrees } from "./emit/js/frees";
import { emitRecycling } from "./emit/js/recycling";
import { Syntax } from "./emit/js/syntax";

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
    const none = new Map<ts.Node, Lifetimes>();
    const { target = compiler.ScriptTarget.ES2015 } = transformation.getCompilerOptions();
    // Below that, blocks' variables are renamed, and a loop's body may become a function that works on copies of them.
    const keepsBlocks = target >= compiler.ScriptTarget.ES2015;
    const frees = isUser && keepsBlocks && !isUnderTest(parsed);
    const lifetimes = frees ? guarded(none, () => planLifetimes(context, parsed)) : none;
    const { turning, ...others } = demands ?? noDemands();
    const loops = keepsBlocks ? [...turning].filter(loop => !hasMarks(lifetimes, loop)) : [];
    const plan = { ...others, turning: new Set(loops), usesHpts: isUser, onFault };
    const rewritten = new FileRewriter(context, new Syntax(compiler, transformation), plan).rewrite(file);
    const recycle = (): ts.SourceFile =>
      emitRecycling(new Syntax(compiler, transformation), findCollected(context, parsed), rewritten);
    const recycling = frees ? guarded(rewritten, recycle) : rewritten;
    return guarded(recycling, () => emitFrees(new Syntax(compiler, transformation), lifetimes, recycling));
  };
}

/** A compiled turn would skip the calls that tell an array's scope where it has gone. */
const hasMarks = (lifetimes: ReadonlyMap<ts.Node, Lifetimes>, loop: ts.Node): boolean =>
  [...lifetimes.values()].some(({ marks }) => [...marks.keys()].some(node => contains(loop, node)));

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
