// A file that is a mount point, as one that is bound into a container is, cannot be replaced: only written over.
import fs from "node:fs";
import { ioErrors } from "../errors/io";
import { InputFile, reasonOf, writeFully } from "./files";

const CHUNK_BYTES = 1 << 20;

/** Copies the draft into the target. Any error but SAVE_INTERRUPTED leaves the target's old content. */
export function overwrite(file: string, draft: string, target: string): void {
  const descriptor = fs.openSync(target, fs.constants.O_WRONLY);
  try {
    InputFile.using(draft, input => {
      const oldSize = fs.fstatSync(descriptor).size;
      // The file grows first, so that a full disk is met while the old bytes are still there.
      try {
        copyRange(input, descriptor, oldSize, input.size);
      } catch (error) {
        fs.ftruncateSync(descriptor, oldSize);
        throw error;
      }
      try {
        fs.ftruncateSync(descriptor, input.size);
        copyRange(input, descriptor, 0, Math.min(oldSize, input.size));
      } catch (cause) {
        throw ioErrors.SAVE_INTERRUPTED({ file, draft, reason: reasonOf(cause) }, { cause });
      }
    });
  } finally {
    fs.closeSync(descriptor);
  }
}

function copyRange(input: InputFile, descriptor: number, start: number, end: number): void {
  for (let position = start; position < end; position += CHUNK_BYTES)
    writeFully(descriptor, position, input.bytesAt(position, Math.min(CHUNK_BYTES, end - position)));
  fs.fdatasyncSync(descriptor);
}
