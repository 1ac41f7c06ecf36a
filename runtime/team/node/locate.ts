// Finds what a team's threads are to load.
import { existsSync, statSync } from "node:fs";
import { teamErrors } from "../../errors/team";
import { badArgument } from "../../model/arguments";
import { isInstalledRuntime } from "../../node/stacks";
import { isBundled } from "../bundled";

export interface Located {
  /** The URL of a JavaScript module. */
  readonly module: string;
  /** What the threads start with, if not hpts's own script: a bundle has none beside it, but its module loads hpts. */
  readonly entry: URL | undefined;
}

/** dist/loader.js */
interface Loader {
  compileModule(source: string): Promise<string>;
}

export async function locateModule(given: unknown): Promise<Located> {
  const { fileURLToPath, pathToFileURL } = process.getBuiltinModule("node:url");
  let module = urlOf(given);
  const file = fileURLToPath(module);
  const source = existsSync(file) ? file : file.replace(/\.([cm]?)js$/, ".$1ts");
  if (!statSync(source, { throwIfNoEntry: false })?.isFile()) throw teamErrors.NO_TEAM_MODULE({ file });
  // The loader that runs the application's TypeScript, such as tsx or Vitest, does not reach its threads.
  if (/\.(?:[cm]?ts|tsx)$/.test(source)) module = pathToFileURL(await compile(source)).href;
  return { module, entry: isInstalledRuntime && !isBundled(given) ? undefined : new URL(module) };
}

async function compile(source: string): Promise<string> {
  try {
    const loader = process.getBuiltinModule("node:module").createRequire(__filename)("./loader.js") as Loader;
    return await loader.compileModule(source);
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    const problem = code === "MODULE_NOT_FOUND" ? "hpts is not installed beside this bundle." : message;
    throw teamErrors.TEAM_NOT_COMPILED({ file: source, problem });
  }
}

function urlOf(module: unknown): string {
  const { pathToFileURL } = process.getBuiltinModule("node:url");
  const given = typeof module === "string" && !module.startsWith("file:") ? pathToFileURL(module) : module;
  const url = typeof given === "string" ? given : (given as URL | null)?.href;
  if (url?.startsWith("file:")) return url;
  throw badArgument(
    "The module of Team.start()",
    module,
    'a path or a file: URL, such as new URL("./solver.js", import.meta.url)',
  );
}
