// dist/loader.js: gives Node what `hpts run` compiles a TypeScript file to, from the same cache.
import { execFile } from "node:child_process";
import { existsSync, realpathSync } from "node:fs";
import type { ResolveHook } from "node:module";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { findCached } from "../../cli/cache/lookup";
import { compilerCommand } from "../../cli/call-compiler";
import { isTypeScript } from "../../cli/runnable";
import { sourceAt } from "../sources";

/** The path of the compiled file. It rejects with the compiler's report. */
export async function compileModule(file: string): Promise<string> {
  const source = realpathSync(file);
  const { words, env } = compilerCommand(["prepare", source, "true"]);
  return (
    findCached({ source, transform: true }) ??
    new Promise((resolve, reject) =>
      execFile(process.execPath, words, { env, maxBuffer: Infinity }, (error, output, report) =>
        error ? reject(new Error(report.trim() || error.message)) : resolve(output),
      ),
    )
  );
}

/** A compiled file's path: its build's folder, which mirrors the sources' folders, and its place in that. */
const IN_BUILD = /^(.*[\\/]build-\w+[\\/]root)([\\/].+)$/;

/** A file is built with all that it imports, so several builds may hold one module. Node gets it from the first. */
const builds: string[] = [];
const firstCopyOf = (...places: string[]): string | undefined =>
  builds.flatMap(build => places.map(place => join(build, place))).find(existsSync);

/** One build at a time, as the next file may turn out to be in it. */
let building: Promise<unknown> = Promise.resolve();

function compiledFrom(source: string): Promise<string> {
  const compiled = building.then(async () => {
    const place = source.replace(":", "");
    const known = firstCopyOf(`${place}.mjs`, `${place}.cjs`);
    if (known !== undefined) return known;
    const main = await compileModule(source);
    builds.push(IN_BUILD.exec(main)![1]);
    return main;
  });
  building = compiled.catch((error: Error) => (error.stack = error.message));
  return compiled;
}

export const resolve: ResolveHook = async (specifier, context, next) => {
  let url: URL;
  try {
    const found = await next(specifier, context);
    if (!found.url.startsWith("file:")) return found;
    url = new URL(found.url);
    if (!isTypeScript(fileURLToPath(url))) {
      const place = IN_BUILD.exec(fileURLToPath(url))?.[2];
      const first = place && firstCopyOf(place);
      return first ? { ...found, url: pathToFileURL(first).href + url.search } : found;
    }
  } catch (error) {
    const isPath = /^(?:\.\.?\/|\/|file:)/.test(specifier);
    const source = isPath ? sourceAt(fileURLToPath(new URL(specifier, context.parentURL))) : undefined;
    if (source === undefined || !isTypeScript(source)) throw error;
    url = pathToFileURL(realpathSync(source));
  }
  return { url: pathToFileURL(await compiledFrom(fileURLToPath(url))).href + url.search, shortCircuit: true };
};
