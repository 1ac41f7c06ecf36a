// An incremental build redoes a file only when its version, or the declarations it imports, change. The plugin also
// reads constants from other files, and its output depends on its own code, so both go into the version.
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import type ts from "typescript";
import { importClosure, usesHpts } from "../analyze/usage";

type Versioned = ts.SourceFile & { version?: string; scriptSnapshot?: unknown };

const SEPARATOR = "+hpts:";

let pluginHash: Buffer | undefined;

/** A watching compiler reuses its source files, so a version may have been extended before. */
const ownVersion = (file: Versioned): string => (file.version ?? file.text).split(SEPARATOR)[0];

export function extendVersions(compiler: typeof ts, program: ts.Program): void {
  for (const file of program.getSourceFiles() as readonly Versioned[]) {
    // Only builders give files a version, but for a language service, which must find its own there.
    if (file.version === undefined || file.scriptSnapshot !== undefined || file.isDeclarationFile) continue;
    const context = { ts: compiler, checker: program.getTypeChecker() };
    file.version = ownVersion(file);
    if (!usesHpts(context, file)) continue;
    const hash = createHash("sha256").update((pluginHash ??= createHash("sha256").update(readFileSync(__filename)).digest()));
    for (const imported of importClosure(context, file)) hash.update(ownVersion(imported));
    file.version += SEPARATOR + hash.digest("hex");
  }
}
