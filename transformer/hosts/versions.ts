// An incremental build redoes a file only when its version, or the declarations it imports, change. The plugin also
// reads constants from other files, and its output depends on its own code and on what the loops of
// other files ask of it, so all three go into the version.
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import type ts from "typescript";
import { clusterOf, foldImports } from "../analyze/imports";
import { usesHpts } from "../analyze/usage";
import { demandsOn } from "../describe/reach/described";

type Versioned = ts.SourceFile & { version?: string; scriptSnapshot?: unknown };

const SEPARATOR = "+hpts:";

/** A watching compiler reuses its source files, so a version may have been extended before. */
const ownVersion = (file: Versioned): string => (file.version ?? file.text).split(SEPARATOR)[0];

const digest = (parts: readonly string[]): string => createHash("sha256").update(parts.join("\0")).digest("hex");

const hashWithImports = foldImports<string>((files, imported) => digest([...files.map(ownVersion), ...imported]));

let pluginHash: string | undefined;

export function extendVersions(compiler: typeof ts, program: ts.Program): void {
  for (const file of program.getSourceFiles() as readonly Versioned[]) {
    // Builders give files a version. So do language services, which must find theirs unchanged.
    if (file.version === undefined || file.scriptSnapshot !== undefined || file.isDeclarationFile) continue;
    const context = { ts: compiler, checker: program.getTypeChecker() };
    file.version = ownVersion(file);
    const demands = Object.entries(demandsOn(compiler, program, file) ?? {})
      .flatMap(([kind, nodes]: [string, Set<ts.Node>]) =>
        [...nodes.keys()].map(({ pos, end }) => `${kind} ${pos}-${end}`),
      )
      .sort();
    if (demands.length === 0 && !usesHpts(context, file)) continue;
    pluginHash ??= digest([readFileSync(__filename, "utf8")]);
    file.version += SEPARATOR + digest([pluginHash, hashWithImports(clusterOf(context, file)), ...demands]);
  }
}
