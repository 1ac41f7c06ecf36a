// The side of the cache that every `hpts run app.ts` pays for. A slot holds one program's builds and a manifest that names the current one.
import { existsSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { hashText } from "../../runtime/hash";
import { cacheFolders, isOwn } from "../../runtime/node/cache-folders";
import { isUnchanged } from "./inputs";
import type { Input } from "./inputs";

export interface Request {
  /** The real path of the program's main file. */
  readonly source: string;
  readonly transform: boolean;
}

export interface Manifest {
  readonly key: string;
  /** The JavaScript files, the main one first. */
  readonly outputs: readonly string[];
  readonly inputs: readonly Input[];
}

export const MANIFEST = "manifest.json";

export const cacheRoots = (): string[] => cacheFolders("programs");

export const keyOf = ({ source, transform }: Request): string => JSON.stringify([source, transform, __dirname]);

export const slotOf = (root: string, request: Request): string =>
  join(root, `${basename(request.source).slice(0, 64)}-${(hashText(keyOf(request)) >>> 0).toString(16)}`);

/** The compiled main file, if nothing that it was made from has changed. */
export function findCached(request: Request): string | undefined {
  for (const root of cacheRoots()) {
    try {
      const { key, outputs, inputs } = JSON.parse(
        readFileSync(join(slotOf(root, request), MANIFEST), "utf8"),
      ) as Manifest;
      if (isOwn(root) && key === keyOf(request) && inputs.every(isUnchanged) && outputs.every(existsSync))
        return outputs[0];
    } catch {
      // A missing or damaged manifest is a miss.
    }
  }
  return undefined;
}
