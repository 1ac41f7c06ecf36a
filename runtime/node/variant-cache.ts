// Compiled variants on disk: a file to a nest, a line to a variant. Whatever goes wrong here costs only a compilation.
import type * as fs from "node:fs";
import { join } from "node:path";
import type { Variant } from "../compiled/variant";
import { hashText } from "../hash";
import { cacheFolders, isOwn } from "./cache-folders";

/** A hash of the compiler's code and of the runtime's, which the build fills in. */
declare const BUILD_ID: string;

const MOST_VARIANTS = 48;
const MOST_BYTES = 64 << 20;
/** The folder is measured on one save in this many. */
const SAVES_PER_SWEEP = 32;

const files = (): typeof fs => process.getBuiltinModule("node:fs");

/** Folding constants uses the engine's own `Math`, which may differ between its versions. */
const nameOf = (key: string): string =>
  `${key}-${BUILD_ID}-${(hashText(process.versions.v8 + process.arch) >>> 0).toString(36)}`.replace(/[^\w-]/g, "_");

/** A line has its text twice, so that damage shows. In cold JavaScript a checksum would take a millisecond for each. */
const lineOf = (text: string): string => text + text;
const textOf = (line: string): string => line.slice(line.length >> 1);
const isIntact = (line: string): boolean => line.startsWith("{") && line.slice(0, line.length >> 1) === textOf(line);

let folders: string[] | undefined;

function linesIn(folder: string, key: string): string[] {
  try {
    const file = join(folder, nameOf(key));
    if (!files().existsSync(file) || !isOwn(folder)) return [];
    return files().readFileSync(file, "utf8").split("\n").filter(isIntact);
  } catch {
    return [];
  }
}

export function loadVariants(key: string): Variant[] {
  return (folders ??= cacheFolders("kernels"))
    .flatMap(folder => linesIn(folder, key))
    .map(line => JSON.parse(textOf(line)) as Variant);
}

export function saveVariant(key: string, variant: Variant): void {
  const { mkdirSync, renameSync, writeFileSync } = files();
  const text = JSON.stringify(variant);
  for (const folder of (folders ??= cacheFolders("kernels"))) {
    try {
      mkdirSync(folder, { recursive: true, mode: 0o700 });
      if (!isOwn(folder)) continue;
      const lines = [...new Set([lineOf(text), ...linesIn(folder, key)])].slice(0, MOST_VARIANTS);
      // Not Math.random, which a program may have seeded.
      const stamp = process.hrtime.bigint();
      const draft = join(folder, `draft-${process.pid}-${stamp}`);
      writeFileSync(draft, lines.join("\n"), { flag: "wx" });
      renameSync(draft, join(folder, nameOf(key)));
      if (hashText(text) % SAVES_PER_SWEEP === 0) sweep(folder);
      return;
    } catch {
      // The next folder may do.
    }
  }
}

/** Removes the files used longest ago, until the rest fit. */
function sweep(folder: string): void {
  const { readdirSync, rmSync, statSync } = files();
  const entries = readdirSync(folder).flatMap(name => {
    const status = statSync(join(folder, name), { throwIfNoEntry: false });
    return status === undefined ? [] : [{ name, size: status.size, used: Math.max(status.atimeMs, status.mtimeMs) }];
  });
  let total = 0;
  for (const { name, size } of entries.sort((a, b) => b.used - a.used))
    if ((total += size) > MOST_BYTES) rmSync(join(folder, name), { force: true });
}
