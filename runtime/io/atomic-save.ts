// A save fills a draft beside its target, and renames it only when every process has written its part.
import fs from "node:fs";
import path from "node:path";
import { HptsError } from "../errors/catalogue";
import { ioErrors } from "../errors/io";
import type { Call } from "../transport/transport";
import { errorCode, irregularity, reasonOf, writeFully } from "./files";
import { overwrite } from "./overwrite";
import { PageWriter } from "./pages";
import { fromOne, onAll } from "./together";
import { awaitDraft, awaitSaved } from "./visibility";

/**
 * Writes to the draft, where no other process does. It throws on this process alone, so it belongs inside `onAll` or
 * `fromOne`.
 */
export type Write = (position: number, data: ArrayBufferView) => void;

interface Draft {
  readonly path: string;
  readonly target: string;
  /** The permissions of the file that it replaces. */
  readonly mode: number | undefined;
}

/**
 * Collective: every process of the active group runs `fill`. Up to a page at each end of a write stays in memory until
 * `fill` returns, so one that writes in many rounds calls the collective `settle` after each.
 */
export function saveAtomically(call: Call, file: string, fill: (write: Write, settle: () => void) => void): void {
  const draft = fromOne(call, () => saving(file, () => createDraft(file)));
  let descriptor: number | undefined;
  const pages = new PageWriter(call, (position, bytes) =>
    saving(file, () => writeFully((descriptor ??= openDraft(file, draft)), position, bytes)),
  );
  try {
    fill(
      (position, data) => pages.write(position, data),
      () => pages.settle(),
    );
    pages.settle();
    // A full disk or a lost server may show itself only now.
    onAll(call, () => saving(file, () => descriptor !== undefined && fs.fdatasyncSync(descriptor)));
    fromOne(call, () => saving(file, () => publish(file, draft)));
  } catch (error) {
    // After that error the draft is the only whole copy.
    if (errorCode(error) !== "HPTS_SAVE_INTERRUPTED") fs.rmSync(draft.path, { force: true });
    throw error;
  } finally {
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }
  awaitSaved(call, file, draft.target, descriptor !== undefined);
}

function saving<T>(file: string, work: () => T): T {
  try {
    return work();
  } catch (cause) {
    if (cause instanceof HptsError) throw cause;
    throw ioErrors.WRITE_FAILED(
      { file, reason: errorCode(cause) === "ENOENT" ? "its folder does not exist" : reasonOf(cause) },
      { cause },
    );
  }
}

function createDraft(file: string): Draft {
  const old = fs.statSync(file, { throwIfNoEntry: false });
  // Renaming onto a device such as /dev/null would replace the device.
  if (old?.isFile() === false) throw ioErrors.WRITE_FAILED({ file, reason: irregularity(old) });
  if (old !== undefined) fs.accessSync(file, fs.constants.W_OK);
  const target = followLinks(file);
  const mode = old && old.mode & 0o777;
  const draft = path.join(
    path.dirname(target),
    `.${path.basename(target).slice(0, 48)}.${Math.random().toString(36).slice(2)}.tmp`,
  );
  fs.closeSync(fs.openSync(draft, "wx", mode === undefined ? 0o666 : mode | 0o200));
  return { path: draft, target, mode };
}

/** Saving through a link replaces what it points to, even when that does not exist yet. */
function followLinks(file: string): string {
  const folder = fs.realpathSync.native(path.dirname(file));
  const resolved = path.join(folder, path.basename(file));
  return fs.lstatSync(resolved, { throwIfNoEntry: false })?.isSymbolicLink()
    ? followLinks(path.resolve(folder, fs.readlinkSync(resolved)))
    : resolved;
}

function openDraft(file: string, draft: Draft): number {
  awaitDraft(file, draft.path);
  return fs.openSync(draft.path, "r+");
}

function publish(file: string, draft: Draft): void {
  if (draft.mode !== undefined) fs.chmodSync(draft.path, draft.mode);
  try {
    fs.renameSync(draft.path, draft.target);
  } catch (error) {
    if (errorCode(error) !== "EBUSY") throw error;
    overwrite(file, draft.path, draft.target);
    fs.rmSync(draft.path);
  }
}
