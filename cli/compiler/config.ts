import path from "node:path";
import type ts from "typescript";
import { compiler } from "./typescript";

/** Reads a tsconfig.json, with the defaults of the TypeScript that its project has installed. */
export function readConfig(file: string, system: ts.System): ts.ParsedCommandLine {
  const ts = compiler();
  const fatal: ts.Diagnostic[] = [];
  const parsed = ts.getParsedCommandLineOfConfigFile(file, undefined, {
    ...system,
    onUnRecoverableConfigFileDiagnostic: error => fatal.push(error),
  });
  if (parsed === undefined) return { options: {}, fileNames: [], errors: fatal };
  if (installedMajor(path.dirname(file), system) < 6) applyDefaultsOf5(parsed);
  return { ...parsed, errors: [...ts.getConfigFileParsingDiagnostics(parsed)] };
}

function installedMajor(folder: string, system: ts.System): number {
  const manifest = compiler().findConfigFile(folder, system.fileExists, "node_modules/typescript/package.json");
  return Number(manifest && /"version":\s*"(\d+)/.exec(system.readFile(manifest) ?? "")?.[1]);
}

function applyDefaultsOf5({ options, fileNames }: ts.ParsedCommandLine): void {
  options.ignoreDeprecations = "6.0";
  options.strict ??= false;
  options.types ??= ["*"];
  options.noUncheckedSideEffectImports ??= false;
  if (options.module === undefined && options.target === undefined) options.module = compiler().ModuleKind.CommonJS;
  if (!options.composite) options.rootDir ??= commonFolder(fileNames.filter(file => !/\.d\.[cm]?ts$/.test(file)));
}

function commonFolder(files: readonly string[]): string | undefined {
  let folder = files[0] && path.posix.dirname(files[0]);
  for (const file of files)
    while (!file.startsWith(`${folder}/`) && folder !== path.posix.dirname(folder)) folder = path.posix.dirname(folder);
  return folder;
}
