// The editor plugin: the build's errors, and warnings, hints and fixes of its own.
import type ts from "typescript";
import type { Context } from "../analyze/context";
import { usesHpts } from "../analyze/usage";
import { explainNests } from "../explain/explain";
import { DIAGNOSTICS } from "../diagnostics/catalogue";
import { finding, toDiagnostic } from "../diagnostics/finding";
import type { Fix } from "../diagnostics/finding";
import { explainHabit } from "../diagnostics/habits";
import { warningsOf, withErrors } from "../diagnostics/report";
import { validate } from "../diagnostics/validate";

const FIXABLE = (
  [
    "MISALIGNED_SUBSCRIPT",
    "SWAPPED_SUBSCRIPTS",
    "SHIFT_PAST_GHOSTS",
    "BRACKETS",
    "LOCATION_AS_NUMBER",
    "SHIFT_BY_OPERATOR",
    "COPIES_DIFFER",
  ] as const
).map(name => DIAGNOSTICS[name][0]);

export function createPlugin({ typescript }: { typescript: typeof ts }): ts.server.PluginModule {
  announceFixes(typescript);
  return { create: info => decorate(typescript, info) };
}

function decorate(
  compiler: typeof ts,
  { languageService: stock, project }: ts.server.PluginCreateInfo,
): ts.LanguageService {
  /** A fault in the plugin must not take TypeScript's own answers with it. */
  function extend<T>(fileName: string, answer: T, add: (context: Context, file: ts.SourceFile) => T): T {
    const program = stock.getProgram();
    const file = program?.getSourceFile(fileName);
    try {
      return program && file ? add({ ts: compiler, checker: program.getTypeChecker() }, file) : answer;
    } catch (error) {
      if (error instanceof compiler.OperationCanceledException) throw error;
      project.projectService.logger.info(`hpts: ${(error as Error).stack}`);
      return answer;
    }
  }

  function errorsIn(fileName: string): ts.Diagnostic[] {
    const answer = stock.getSemanticDiagnostics(fileName);
    return extend(fileName, answer, (context, file) => [...withErrors(context, file, answer)]);
  }

  return {
    ...stock,

    getSemanticDiagnostics: errorsIn,

    getSuggestionDiagnostics(fileName) {
      const answer = stock.getSuggestionDiagnostics(fileName);
      return extend(fileName, answer, (context, file) => [
        ...answer,
        ...warningsOf(context, file, () => errorsIn(fileName)),
        ...slowNests(context, stock.getProgram()!, file),
      ]);
    },

    getCodeFixesAtPosition(fileName, start, end, codes, ...rest) {
      const answer = stock.getCodeFixesAtPosition(fileName, start, end, codes, ...rest);
      return extend(fileName, answer, (context, file) => [
        ...[
          ...validate(context, file).map(verdict => verdict.finding),
          ...stock.getSemanticDiagnostics(fileName).flatMap(diagnostic => explainHabit(context, diagnostic) ?? []),
        ].flatMap(({ code, node, fix }) =>
          fix && codes.includes(code) && node.getStart() <= end && start <= node.end ? toAction(fix) : [],
        ),
        ...answer,
      ]);
    },
  };
}

/** Editors ask which numbers have fixes without naming a project, so the compiler's own table must have them. */
function announceFixes(compiler: typeof ts): void {
  const { codefix } = compiler as { codefix?: { registerCodeFix?(fix: object): void } };
  codefix?.registerCodeFix?.({ errorCodes: FIXABLE, getCodeActions: () => undefined });
}

function slowNests(context: Context, program: ts.Program, file: ts.SourceFile): ts.DiagnosticWithLocation[] {
  const { ts } = context;
  const nests = usesHpts(context, file) ? explainNests(ts, program, file) : [];
  return nests
    .filter(({ tier }) => tier === "js" || tier === "library")
    .map(({ call: { expression }, tier, reason, dependsOn }) => {
      const caveat = dependsOn.length === 0 ? "" : ` (this depends on ${dependsOn.join("; ")})`;
      const name = ts.isPropertyAccessExpression(expression) ? expression.name : expression;
      return toDiagnostic(
        ts,
        finding("SLOW_NEST", name, { tier, reason: reason + caveat }),
        ts.DiagnosticCategory.Suggestion,
      );
    });
}

function toAction({ description, edits }: Fix): ts.CodeFixAction {
  const textChanges = edits.map(({ start, end, text }) => ({ span: { start, length: end - start }, newText: text }));
  return { fixName: "hpts", description, changes: [{ fileName: edits[0].file.fileName, textChanges }] };
}
