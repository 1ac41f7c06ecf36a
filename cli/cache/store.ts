// Each build gets a new folder that never changes, and becomes current by a rename, so no reader sees half of one.
import fs from "node:fs";
import path from "node:path";
import { commandErrors } from "../errors/commands";
import { isOwn } from "../../runtime/node/cache-folders";
import { MANIFEST, cacheRoots, keyOf, slotOf } from "./lookup";
import type { Manifest, Request } from "./lookup";

const DAY_MS = 24 * 3600 * 1000;
export const SLOT_LIFE_MS = 30 * DAY_MS;

/** Makes the request's slot in the first cache that can be written. */
export function openSlot(request: Request): string {
  const roots = cacheRoots();
  let problem = "it belongs to another user";
  for (const root of roots) {
    try {
      fs.mkdirSync(root, { recursive: true, mode: 0o700 });
      if (!isOwn(root)) continue;
      const slot = slotOf(root, request);
      fs.mkdirSync(slot, { recursive: true });
      fs.accessSync(slot, fs.constants.W_OK);
      return fs.realpathSync(slot);
    } catch (error) {
      problem = (error as Error).message;
    }
  }
  throw commandErrors.NO_CACHE({ directory: roots.join(" or "), problem });
}

/** Has `write` fill a new build folder, makes that the current build, and returns its main file. */
export function publish(slot: string, request: Request, write: (build: string) => Omit<Manifest, "key">): string {
  try {
    const build = fs.mkdtempSync(path.join(slot, "build-"));
    const draft = path.join(build, MANIFEST);
    const manifest: Manifest = { key: keyOf(request), ...write(build) };
    fs.writeFileSync(draft, JSON.stringify(manifest));
    fs.renameSync(draft, path.join(slot, MANIFEST));
    // A program that is still running may yet import from an earlier build.
    removeOlder(slot, /^build-/, DAY_MS);
    removeOlder(path.dirname(slot), /-[0-9a-f]+$/, SLOT_LIFE_MS);
    return manifest.outputs[0];
  } catch (error) {
    if ((error as NodeJS.ErrnoException).syscall === undefined) throw error;
    throw commandErrors.NO_CACHE({ directory: slot, problem: (error as Error).message });
  }
}

export function removeOlder(folder: string, names: RegExp, ageMs: number): void {
  for (const name of fs.readdirSync(folder).filter(entry => names.test(entry))) {
    try {
      if (Date.now() - fs.statSync(path.join(folder, name)).mtimeMs > ageMs)
        fs.rmSync(path.join(folder, name), { recursive: true });
    } catch {
      // Another process is clearing it too.
    }
  }
}
