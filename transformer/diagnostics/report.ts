// Joins the plugin's findings with the compiler's own diagnostics, the same way for every host.
import type ts from "typescript";
import type { Context } from "../analyze/context";
import { contains } from "../analyze/syntax";
import { DIAGNOSTICS } from "./catalogue";
import { SOURCE, toDiagnostic } from "./finding";
import type { Finding } from "./finding";
import { explainHabit } from "./habits";
import { validate } from "./validate";

const ARGUMENT_NOT_ASSIGNABLE = 2345;
const UNUSED_EXPECT_ERROR = 2578;

const UNPROVED = "(Not certain to fail, so it is left to the run-time check.)";

/** What the parser notes of `@ts-ignore`, `@ts-expect-error` and `@ts-nocheck`. */
interface Directives {
  readonly commentDirectives?: readonly { readonly range: ts.TextRange }[];
  readonly checkJsDirective?: { readonly enabled: boolean };
}

/**
 * `stock` with the plugin's errors for the file. Where both object to one subscript, the plugin's message
 * stands in for the compiler's, since it can name the ranges.
 */
export function withErrors(
  context: Context,
  file: ts.SourceFile,
  stock: readonly ts.Diagnostic[],
): readonly ts.Diagnostic[] {
  // A patched tsserver runs the transformer as well as the editor plugin.
  if (stock.some(diagnostic => diagnostic.source === SOURCE && diagnostic.file === file)) return stock;
  let all = stock;
  for (const { finding, proved } of checked(context, file)) {
    const directive = directiveAbove(file, finding);
    if (directive !== undefined) {
      all = all.filter(
        ({ code, file: own, start }) => code !== UNUSED_EXPECT_ERROR || own !== file || start !== directive.pos,
      );
    } else if (proved || stock.some(diagnostic => isTwin(diagnostic, finding))) {
      all = [
        ...all.filter(diagnostic => !isTwin(diagnostic, finding)),
        toDiagnostic(context.ts, finding, context.ts.DiagnosticCategory.Error),
      ];
    }
  }
  for (const diagnostic of all.filter(each => each.file === file)) {
    const habit = explainHabit(context, diagnostic);
    if (habit === undefined) continue;
    const better = toDiagnostic(context.ts, habit, context.ts.DiagnosticCategory.Error);
    // `i - 1` is also a number in the place of a location.
    const isSame = ({ file: own, start, length }: ts.Diagnostic): boolean =>
      own === file && start === better.start && length === better.length;
    all = [...all.filter(other => other !== diagnostic && !isSame(other)), better];
  }
  return all === stock ? stock : context.ts.sortAndDeduplicateDiagnostics(all);
}

/** What is wrong if it is reached, and is not among the file's `errors`. */
export function warningsOf(
  context: Context,
  file: ts.SourceFile,
  errors: () => readonly ts.Diagnostic[],
): ts.DiagnosticWithLocation[] {
  return checked(context, file)
    .filter(
      ({ finding, proved }) =>
        !proved &&
        directiveAbove(file, finding) === undefined &&
        !errors().some(error => error.start === finding.node.getStart()),
    )
    .map(({ finding }) =>
      toDiagnostic(
        context.ts,
        finding.wrong === "advice" ? finding : { ...finding, message: `${finding.message} ${UNPROVED}` },
        context.ts.DiagnosticCategory.Warning,
      ),
    );
}

/** For `hpts explain`: why the answer of the loop nest that `call` starts depends on the process count, if it does. */
export function sweepWarningsOf(context: Context, call: ts.Node): string[] {
  const file = call.getSourceFile();
  return checked(context, file)
    .map(({ finding }) => finding)
    .filter(({ code, node }) => code === DIAGNOSTICS.SWEEP_READS_GHOST[0] && contains(call, node))
    .filter(finding => directiveAbove(file, finding) === undefined)
    .map(({ message }) => message);
}

const checked = (context: Context, file: ts.SourceFile & Directives): ReturnType<typeof validate> =>
  file.checkJsDirective?.enabled === false ? [] : validate(context, file);

const isTwin = ({ code, file, start }: ts.Diagnostic, { node, wrong }: Finding): boolean =>
  wrong !== "advice" && code === ARGUMENT_NOT_ASSIGNABLE && file === node.getSourceFile() && start === node.getStart();

/** A directive covers the next line that is neither blank nor a comment. */
function directiveAbove(file: ts.SourceFile & Directives, { node }: Finding): ts.TextRange | undefined {
  const lineStart = file.getLineStarts()[file.getLineAndCharacterOfPosition(node.getStart()).line];
  return file.commentDirectives?.find(
    ({ range }) =>
      range.end <= lineStart && /^[^\n]*\n(?:[^\S\n]*(?:\/\/[^\n]*)?\n)*$/.test(file.text.slice(range.end, lineStart)),
  )?.range;
}
