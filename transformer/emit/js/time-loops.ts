import path from "node:path";
import type ts from "typescript";
import { lineOf } from "../../analyze/syntax";
import type { Syntax } from "./syntax";

/** loop  →  { const wasOpen = hpts.openChain(); try { loop } finally { hpts.closeChain(wasOpen); } } */
export function emitTimeLoop(syntax: Syntax, original: ts.Node, loop: ts.Statement): ts.Statement {
  const { factory, runtime } = syntax;
  const wasOpen = syntax.name("wasOpen");
  const close = syntax.statement(syntax.at(original, syntax.method(runtime, "closeChain", wasOpen)));
  return syntax.block([
    ...syntax.declare("Const", [[wasOpen, syntax.at(original, syntax.method(runtime, "openChain"))]]),
    factory.createTryStatement(syntax.block([loop]), undefined, syntax.block([close])),
  ]);
}

/** call  →  hpts.resumeChain(hpts.pauseChain("the call at app.ts:7"), call) */
export function emitPause(syntax: Syntax, original: ts.Node, call: ts.Expression): ts.Expression {
  const cause = `the call at ${path.basename(original.getSourceFile().fileName)}:${lineOf(original)}`;
  const pause = syntax.at(original, syntax.method(syntax.runtime, "pauseChain", syntax.value(cause)));
  return syntax.method(syntax.runtime, "resumeChain", pause, call);
}
