// Files as one process sees them, with the system's errors turned into ours.
import fs from "node:fs";
import { HptsError } from "../errors/catalogue";
import { ioErrors } from "../errors/io";
import { badArgument } from "../model/arguments";

/** One system call moves less than 2 GiB. */
const MAX_TRANSFER = 1 << 30;

export function checkPath(what: string, path: unknown): string {
  if (typeof path === "string" && path !== "" && !path.includes("\0")) return path;
  if (path instanceof URL && path.protocol === "file:") return process.getBuiltinModule("node:url").fileURLToPath(path);
  throw badArgument(`The path of ${what}`, path, "a file's path or a file: URL");
}

export const errorCode = (error: unknown): string | undefined => (error as NodeJS.ErrnoException).code;

/** "ENOSPC: no space left on device, write" → "no space left on device (ENOSPC)" */
export function reasonOf(error: unknown): string {
  return (error as Error).message.replace(/^(E\w+): ([^,]+),.*$/s, "$2 ($1)");
}

export class InputFile {
  private constructor(readonly name: string, private readonly descriptor: number, readonly size: number) {}

  /** Opens the file for the length of `use`. */
  static using<T>(name: string, use: (input: InputFile) => T): T {
    let descriptor: number | undefined;
    try {
      const stats = fs.statSync(name);
      if (!stats.isFile()) throw ioErrors.READ_FAILED({ file: name, reason: stats.isDirectory() ? "it is a folder" : "it is not a regular file" });
      descriptor = fs.openSync(name, "r");
      return use(new InputFile(name, descriptor, fs.fstatSync(descriptor).size));
    } catch (cause) {
      if (cause instanceof HptsError || (cause as NodeJS.ErrnoException).syscall === undefined) throw cause;
      if (errorCode(cause) === "ENOENT") throw ioErrors.FILE_NOT_FOUND({ file: name, directory: process.cwd() }, { cause });
      throw ioErrors.READ_FAILED({ file: name, reason: reasonOf(cause) }, { cause });
    } finally {
      if (descriptor !== undefined) fs.closeSync(descriptor);
    }
  }

  /** Fills `length` bytes of `buffer` from `position` in the file. */
  read(position: number, buffer: ArrayBufferLike, offset: number, length: number): void {
    for (let done = 0; done < length; ) {
      const part = new Uint8Array(buffer, offset + done, Math.min(length - done, MAX_TRANSFER));
      const count = fs.readSync(this.descriptor, part, 0, part.length, position + done);
      if (count === 0) throw ioErrors.READ_FAILED({ file: this.name, reason: "it shrank while it was being read" });
      done += count;
    }
  }

  bytesAt(position: number, length: number): Buffer {
    const bytes = Buffer.alloc(length);
    this.read(position, bytes.buffer, bytes.byteOffset, length);
    return bytes;
  }
}

export function writeFully(descriptor: number, position: number, { buffer, byteOffset, byteLength }: ArrayBufferView): void {
  for (let done = 0; done < byteLength; ) {
    const part = new Uint8Array(buffer, byteOffset + done, Math.min(byteLength - done, MAX_TRANSFER));
    done += fs.writeSync(descriptor, part, 0, part.length, position + done);
  }
}
