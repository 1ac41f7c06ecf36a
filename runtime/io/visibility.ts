// A network file system lets each host remember for a while what a folder held, and so miss what another host did.
import fs from "node:fs";
import path from "node:path";
import { ioErrors } from "../errors/io";
import { world } from "../model/world";
import { pause } from "../transport/pause";
import type { Call } from "../transport/transport";
import { refreshFolder } from "./files";
import { fromEach } from "./together";

/** The waits before each look, in milliseconds: about two seconds in all. */
const WAITS = [0, 10, 40, 150, 400, 600, 800];

/** Waits for a file that the first process has made, on the way to saving `file`. */
export function awaitDraft(file: string, draft: string): void {
  for (const wait of WAITS) {
    if (wait > 0) {
      pause(wait);
      refreshFolder(path.dirname(draft));
    }
    if (fs.existsSync(draft)) return;
  }
  throw ioErrors.FILE_NOT_SHARED({ file, process: world.transport.id });
}

/** Collective: waits until each process that `shares` the first one's file system sees the same `target` as that. */
export function awaitSaved(call: Call, file: string, target: string, shares: boolean): void {
  const { active } = world;
  let behind = -1;
  for (const wait of WAITS) {
    const stamps = fromEach(call, () => {
      if (wait > 0) pause(wait);
      refreshFolder(path.dirname(target));
      return shares || active.ownRank === 0 ? stampOf(target) : undefined;
    });
    behind = stamps.findIndex(stamp => stamp !== undefined && stamp !== stamps[0]);
    if (behind < 0) return;
  }
  throw ioErrors.SAVE_NOT_SEEN({ file, process: active.processAt(behind) });
}

/** Tells one version of a file from another. Opening it, unlike `stat`, makes an NFS client ask the server. */
function stampOf(file: string): string {
  let descriptor: number | undefined;
  try {
    descriptor = fs.openSync(file, "r");
    const { size, mtimeMs } = fs.fstatSync(descriptor);
    return `${size} ${Math.floor(mtimeMs)}`;
  } catch {
    return "unreadable";
  } finally {
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }
}
