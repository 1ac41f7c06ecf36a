// The folder of compiled kernels. An entry's files are named for its compiler and processor, and then its source:
//   .c       the source, while it waits to be compiled
//   .lock    who is compiling it
//   .so      the library
//   .proof   the source and then the library again, published last. Comparing is faster than a checksum in cold JavaScript.
//   .failed  the compiler's exit status and complaints
import {
  accessSync,
  chmodSync,
  constants,
  mkdirSync,
  readFileSync,
  readdirSync,
  rmSync,
  statSync,
  utimesSync,
} from "node:fs";
import { join } from "node:path";
import { cacheFolders } from "../node/cache-folders";

const HOUR = 3_600_000;

export interface Limits {
  readonly entries: number;
  readonly bytes: number;
}

const LIMITS: Limits = { entries: 1000, bytes: 128 << 20 };

/** The first folder that can be written, or else one that can at least be read. A string says why there is none. */
export function openCache(environment: NodeJS.ProcessEnv): { readonly folder: string } | string {
  let readable: string | undefined;
  let problem: string | undefined;
  for (const folder of cacheFolders("native", environment)) {
    try {
      makePrivate(folder);
      readable ??= folder;
      accessSync(folder, constants.W_OK);
      return { folder };
    } catch (error) {
      problem ??= (error as Error).message;
    }
  }
  return readable === undefined ? `the cache cannot be used: ${problem}` : { folder: readable };
}

/** A folder that others could write might hold code of theirs. */
function makePrivate(folder: string): void {
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  const { uid, mode } = statSync(folder);
  if (uid !== process.getuid!()) throw new Error(`${folder} belongs to another user`);
  if ((mode & 0o022) === 0) return;
  chmodSync(folder, 0o700);
  for (const name of readdirSync(folder)) if (name.endsWith(".proof")) remove(join(folder, name));
}

export const remove = (path: string): void => rmSync(path, { force: true, recursive: true });

/** Whether the library at `stem` is whole and was built from `source`. Loading a damaged one could end the process. */
export function isIntact(stem: string, source: Uint8Array): boolean {
  try {
    return readFileSync(`${stem}.proof`).equals(Buffer.concat([source, readFileSync(`${stem}.so`)]));
  } catch {
    return false;
  }
}

/** Keeps an entry from being the next to go. */
export function noteUse(stem: string): void {
  try {
    const now = new Date();
    if (now.getTime() - statSync(`${stem}.so`).mtimeMs > HOUR) utimesSync(`${stem}.so`, now, now);
  } catch {
    // The folder is read-only, so nothing will go.
  }
}

/** Removes the entries that were used longest ago, until the rest are within the limits. */
export function prune(folder: string, limits = LIMITS): void {
  const entries = new Map<string, { used: number; bytes: number; files: string[] }>();
  for (const name of readdirSync(folder)) {
    const file = join(folder, name);
    const stats = statSync(file, { throwIfNoEntry: false });
    if (stats === undefined) continue;
    const [stem] = name.split(".");
    const entry = entries.get(stem) ?? { used: 0, bytes: 0, files: [] };
    entries.set(stem, {
      used: Math.max(entry.used, stats.mtimeMs),
      bytes: entry.bytes + stats.size,
      files: [...entry.files, file],
    });
  }
  let bytes = 0;
  [...entries.values()]
    .sort((a, b) => b.used - a.used)
    .forEach((entry, newer) => {
      bytes += entry.bytes;
      if (newer >= limits.entries || bytes > limits.bytes) entry.files.forEach(remove);
    });
}
