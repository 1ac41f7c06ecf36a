import type ts from "typescript";
import { compiler } from "../../cli/compiler/typescript";
import { clusterOf, importsOf } from "../../transformer/analyze/imports";
import { reachesHpts, usesHpts } from "../../transformer/analyze/usage";
import { demandsOn } from "../../transformer/describe/reach/described";
import { SOURCE } from "../../transformer/diagnostics/finding";

export interface Compiled {
  /** Absent when the bundler can take the file as it is. */
  readonly output?: { readonly code: string; readonly map: SourceMap };
  /** All the file's errors, and where the first is. */
  readonly error?: { readonly message: string; readonly loc: { file: string; line: number; column: number } };
  /** The files whose edits may change this. */
  readonly dependencies: readonly string[];
}

interface SourceMap {
  version: number;
  names: string[];
  mappings: string;
  sources: string[];
  sourcesContent: string[];
}

/** Type errors that are not hpts's are left to `tsc`, as bundlers leave them. */
export function compileFile(program: ts.Program, file: ts.SourceFile, always: boolean): Compiled {
  const ts = compiler();
  const dependencies = dependenciesOf(program);
  const isChecked = usesHpts({ ts, checker: program.getTypeChecker() }, file);
  if (!always && !isChecked && demandsOn(ts, program, file) === undefined) return { dependencies };

  let errors: readonly ts.Diagnostic[] = program.getSyntacticDiagnostics(file);
  if (errors.length === 0 && isChecked)
    errors = program.getSemanticDiagnostics(file).filter(({ source }) => source === SOURCE);
  return { dependencies, output: emit(program, file), error: errors.length > 0 ? describe(file, errors) : undefined };
}

/** The compiler's helpers, such as those for `using`, look for older copies on `this`, which Rollup warns of in a module. */
const HELPER_GUARD = /(?<=^var __\w+ = )\(this && this\.__\w+\) \|\| /gm;

function emit(program: ts.Program, file: ts.SourceFile): Compiled["output"] {
  const texts: { code?: string; map?: string } = {};
  program.emit(file, (name, text) => (texts[name.endsWith(".map") ? "map" : "code"] = text));
  // The compiler emits nothing for a source file within a package.
  if (texts.code === undefined) return undefined;
  const { version, names, mappings } = JSON.parse(texts.map!) as SourceMap;
  return {
    code: texts.code.replace(/\/\/# sourceMappingURL=.*\s*$/, "").replace(HELPER_GUARD, ""),
    map: { version, names, mappings, sources: [file.fileName], sourcesContent: [file.text] },
  };
}

function describe(file: ts.SourceFile, errors: readonly ts.Diagnostic[]): Compiled["error"] {
  const { line, character } = file.getLineAndCharacterOfPosition(errors[0].start ?? 0);
  return {
    message: formatDiagnostics(errors).trimEnd(),
    loc: { file: file.fileName, line: line + 1, column: character },
  };
}

const formatDiagnostics = (errors: readonly ts.Diagnostic[]): string =>
  compiler().formatDiagnostics(errors, {
    getCanonicalFileName: name => name,
    getCurrentDirectory: () => process.cwd(),
    getNewLine: () => "\n",
  });

const dependencies = new WeakMap<ts.Program, string[]>();

/** A loop in any file that reaches hpts can come to call a function of any other, or take a constant from what those import. */
function dependenciesOf(program: ts.Program): string[] {
  if (dependencies.has(program)) return dependencies.get(program)!;
  const context = { ts: compiler(), checker: program.getTypeChecker() };
  const isOwn = (file: ts.SourceFile): boolean => !file.fileName.includes("/node_modules/");
  const own = program.getSourceFiles().filter(isOwn);
  const connected = new Set(own.filter(file => reachesHpts(clusterOf(context, file))));
  for (const file of connected)
    for (const imported of importsOf(context, file)) if (isOwn(imported)) connected.add(imported);
  const config = program.getCompilerOptions().configFilePath as string | undefined;
  const names = [...[...connected].map(file => file.fileName), ...(config === undefined ? [] : [config])];
  return dependencies.set(program, names).get(program)!;
}
