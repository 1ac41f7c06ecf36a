// Files as one process sees them, with the system's errors turned into ours.
import fs from "node:fs";
import { dirname } from "node:path";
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

function reading<T>(file: string, work: () => T): T {
  try {
    return work();
  } catch (cause) {
    if (errorCode(cause) === "ENOENT") throw ioErrors.FILE_NOT_FOUND({ file, directory: process.cwd() }, { cause });
    throw ioErrors.READ_FAILED({ file, reason: reasonOf(cause) }, { cause });
  }
}

/** Why a folder, a device or a pipe will not do. */
export const irregularity = (stats: fs.Stats): string =>
  stats.isDirectory() ? "it is a folder" : "it is not a regular file";

/** Opening a folder makes an NFS client check it with the server, and forget the names that it has cached if it changed. */
export function refreshFolder(folder: string): void {
  try {
    fs.opendirSync(folder).closeSync();
  } catch {
    // A folder that cannot be listed may still be used, and a missing one is reported with its file.
  }
}

export class InputFile {
  readonly size: number;
  private readonly descriptor: number;

  constructor(readonly name: string) {
    refreshFolder(dirname(name));
    // Opening a pipe would wait for a writer, so look first.
    const stats = reading(name, () => fs.statSync(name));
    if (!stats.isFile()) throw ioErrors.READ_FAILED({ file: name, reason: irregularity(stats) });
    this.descriptor = reading(name, () => fs.openSync(name, "r"));
    this.size = fs.fstatSync(this.descriptor).size;
  }

  /** Opens the file for the length of `use`. */
  static using<T>(name: string, use: (input: InputFile) => T): T {
    const input = new InputFile(name);
    try {
      return use(input);
    } finally {
      input.close();
    }
  }

  close(): void {
    fs.closeSync(this.descriptor);
  }

  /** Fills `length` bytes of `buffer` from `position` in the file. */
  read(position: number, buffer: ArrayBufferLike, offset: number, length: number): void {
    for (let done = 0; done < length;) {
      const part = new Uint8Array(buffer, offset + done, Math.min(length - done, MAX_TRANSFER));
      const count = reading(this.name, () => fs.readSync(this.descriptor, part, 0, part.length, position + done));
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

export function writeFully(
  descriptor: number,
  position: number,
  { buffer, byteOffset, byteLength }: ArrayBufferView,
): void {
  for (let done = 0; done < byteLength;) {
    const part = new Uint8Array(buffer, byteOffset + done, Math.min(byteLength - done, MAX_TRANSFER));
    done += fs.writeSync(descriptor, part, 0, part.length, position + done);
  }
}
