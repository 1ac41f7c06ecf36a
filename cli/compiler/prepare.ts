// The compiling half of `hpts run app.ts`.
import path from "node:path";
import type ts from "typescript";
import { InputLog } from "../cache/inputs";
import { afterOthers } from "../cache/lock";
import { findCached } from "../cache/lookup";
import type { Request } from "../cache/lookup";
import { openSlot, publish } from "../cache/store";
import { loadScript } from "./script";
import { compiler, compilerFile } from "./typescript";
import { writeScript } from "./write-script";

/** Compiles a program into the cache and prints the path of its main file. Returns whether it had no errors. */
export function prepare(request: Request): boolean {
  const slot = openSlot(request);
  const main = afterOthers(slot, () => findCached(request) ?? compileInto(slot, request));
  if (main !== undefined) process.stdout.write(main);
  return main !== undefined;
}

function compileInto(slot: string, request: Request): string | undefined {
  const log = new InputLog();
  for (const tool of [__filename, compilerFile()]) log.ask("stamp", tool);
  const system = loggedSystem(log);
  const script = loadScript([request.source], request.transform, system, true);
  return (
    script && publish(slot, request, build => ({ outputs: writeScript(script, build, system), inputs: log.inputs() }))
  );
}

function loggedSystem(log: InputLog): ts.System {
  const { sys } = compiler();
  return {
    ...sys,
    fileExists: file => log.ask("kind", file) === "file",
    directoryExists: folder => log.ask("kind", folder) === "directory",
    realpath: file => log.ask("target", file) ?? file,
    getDirectories: folder => (log.ask("stamp", folder), sys.getDirectories(folder)),
    // Noted before it is read, so that an edit in between makes the build stale rather than wrongly fresh.
    readFile: file => (
      log.ask(path.resolve(file).split(path.sep).includes("node_modules") ? "stamp" : "text", file),
      sys.readFile(file)
    ),
  };
}
