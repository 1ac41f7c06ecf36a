import type * as os from "node:os";
import { join, resolve } from "node:path";

/** Where a part of the cache may be, best first. The last is for a home that cannot be written, as on many compute nodes. */
export function cacheFolders(part: string, environment: NodeJS.ProcessEnv = process.env): string[] {
  const { HPTS_CACHE_DIR, XDG_CACHE_HOME } = environment;
  if (HPTS_CACHE_DIR) return [resolve(HPTS_CACHE_DIR, part)];
  const { homedir, tmpdir } = process.getBuiltinModule("node:os") as typeof os;
  const temporary = join(tmpdir(), `hpts-${part}-${process.getuid?.() ?? "user"}`);
  try {
    return [resolve(XDG_CACHE_HOME || join(homedir(), ".cache"), "hpts", part), temporary];
  } catch {
    // A container's user may have no home at all.
    return [temporary];
  }
}

/** A folder that another user made could hold code of theirs. */
export const isOwn = (folder: string): boolean =>
  process.getuid === undefined || process.getBuiltinModule("node:fs").statSync(folder).uid === process.getuid();
