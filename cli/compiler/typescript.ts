// hpts's own compiler: the one inside ts-morph, which works whatever TypeScript the project has.
import { createRequire } from "node:module";
import path from "node:path";
import type ts from "typescript";
import { requireWithBytecode } from "../cache/bytecode";

export const PACKAGE_ROOT = path.dirname(__dirname);

interface Common {
  readonly ts: typeof ts;
  getLibFiles(): { fileName: string; text: string }[];
}

/** ts-morph's own layer over the compiler is not needed, and takes time to load. */
export const compilerFile = (): string => createRequire(require.resolve("ts-morph")).resolve("@ts-morph/common");

let common: Common | undefined;

function load(): Common {
  if (common === undefined) {
    const file = compilerFile();
    const typescript = requireWithBytecode(createRequire(file).resolve("./typescript"));
    common = requireWithBytecode(file, { "./typescript": typescript }) as Common;
  }
  return common;
}

/** Loaded on first use: a rank that only waits for another's build never needs it. */
export const compiler = (): typeof ts => load().ts;

/** A compiler host over `system`, with the standard library that ts-morph keeps in memory and any `extraFiles`. */
export function createHost(
  options: ts.CompilerOptions,
  system: ts.System,
  extraFiles: Record<string, string> = {},
): ts.CompilerHost {
  const ts = compiler();
  const host = ts.createIncrementalCompilerHost(options, system);
  const libFolder = host.getDefaultLibLocation!();
  const inMemory = new Map([
    ...load()
      .getLibFiles()
      .map(({ fileName, text }) => [`${libFolder}/${fileName}`, text] as const),
    ...Object.entries(extraFiles),
  ]);
  host.readFile = file => inMemory.get(file) ?? system.readFile(file);
  host.fileExists = file => inMemory.has(file) || system.fileExists(file);
  host.getSourceFile = (file, settings) => {
    const text = host.readFile(file);
    if (text === undefined) return undefined;
    // A comment can only mark an import as used, and the unused imports of unchecked files are not reported.
    const isUnchecked = options.skipLibCheck && file.endsWith(".d.ts") && typeof settings === "object";
    const jsDocParsingMode = ts.JSDocParsingMode.ParseNone;
    return ts.createSourceFile(file, text, isUnchecked ? { ...settings, jsDocParsingMode } : settings);
  };
  host.jsDocParsingMode = ts.JSDocParsingMode.ParseForTypeErrors;
  return host;
}

/** What `tsc` reports before it emits: syntax errors alone, if there are any. */
export function errorsOf(program: ts.Program): readonly ts.Diagnostic[] {
  const syntactic = program.getSyntacticDiagnostics();
  return syntactic.length > 0 ? syntactic : [...program.getGlobalDiagnostics(), ...program.getSemanticDiagnostics()];
}

/** Prints diagnostics as `tsc` does, and returns whether there were none. */
export function report(diagnostics: readonly ts.Diagnostic[], stream: NodeJS.WriteStream): boolean {
  const ts = compiler();
  const format = stream.isTTY && !process.env.NO_COLOR ? ts.formatDiagnosticsWithColorAndContext : ts.formatDiagnostics;
  const names: ts.FormatDiagnosticsHost = {
    getCanonicalFileName: file => file,
    getCurrentDirectory: () => process.cwd(),
    getNewLine: () => "\n",
  };
  if (diagnostics.length > 0) stream.write(format(ts.sortAndDeduplicateDiagnostics(diagnostics), names));
  return diagnostics.length === 0;
}
