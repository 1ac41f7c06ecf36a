// Reading the declarations of Node or of browsers takes half of a small program's compilation, and many programs only print.
// So `hpts run` first checks against a strict excerpt of them. What fails there is checked against the whole.
import path from "node:path";
import type ts from "typescript";
import { PACKAGE_ROOT } from "./typescript";

const FOLDER = PACKAGE_ROOT.replaceAll("\\", "/");
const TYPED = `${FOLDER}/lean-node.d.ts`;
const UNTYPED = `${FOLDER}/lean-any.d.ts`;
const COMMON = `declare var console: Record<"log" | "error" | "warn" | "info" | "debug", (...values: unknown[]) => void> &
    Record<"time" | "timeEnd", (label?: string) => void>;
  declare var performance: { now(): number };`;

/** For `createHost`. Without Node's own declarations `process` is untyped, as in their stand-in. */
export const LEAN_FILES = {
  [UNTYPED]: `${COMMON} declare var process: any;`,
  [TYPED]: `${COMMON} declare var process: {
    argv: string[];
    env: { [name: string]: string | undefined };
    exit(code?: number): never;
    stdout: { isTTY: boolean; columns: number; rows: number; write(text: string): boolean };
  };`,
};

const BROWSER_LIBRARY = /^lib\.(?:dom|webworker|scripthost)\b/;

/** Undefined where the excerpt cannot stand for the declarations that `options` ask for. */
export function leanRoots(
  sources: readonly string[],
  options: ts.CompilerOptions,
  hasNodeTypes: boolean,
): ts.CreateProgramOptions | undefined {
  if (options.lib === undefined || (options.types ?? ["node"]).join() !== "node") return undefined;
  const lib = options.lib.filter(name => !BROWSER_LIBRARY.test(name)).map(name => name.replace(".full.", "."));
  return { rootNames: [...sources, hasNodeTypes ? TYPED : UNTYPED], options: { ...options, lib, types: [] } };
}

/**
 * Whether a name that the excerpt lacks is sure to be reported. In a file that is not checked it would silently be `any`.
 * `imports` has the file that each import found, by its specifier. hpts's own declarations need no globals.
 */
export function missesNothing(
  program: ts.Program,
  imports: readonly (readonly [string, string | undefined])[],
): boolean {
  if (imports.some(([, file]) => file === undefined)) return false;
  const trusted = imports.flatMap(([specifier, file]) => (/^hpts(?:\/|$)/.test(specifier) ? path.dirname(file!) : []));
  return program.getSourceFiles().every(file => {
    const { fileName, isDeclarationFile, text } = file;
    if (program.isSourceFileDefaultLibrary(file)) return !BROWSER_LIBRARY.test(path.basename(fileName));
    if (isDeclarationFile) return fileName in LEAN_FILES || trusted.includes(path.dirname(fileName));
    return /\.(?:[cm]?ts|json)$/.test(fileName) && !text.includes("@ts-");
  });
}
