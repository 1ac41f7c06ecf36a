// A worker's own streams go through event loops, so lines come late, out of order, or not at all. These write at once.
import type * as fs from "node:fs";
import type * as stream from "node:stream";
import { pause } from "../transport/pause";
import { kindOfFile } from "./kind-of-file";

export const STDOUT = 1;
export const STDERR = 2;
/** The status of a program that SIGPIPE ended. */
export const PIPE_CLOSED = 141;

const files = (): typeof fs => process.getBuiltinModule("node:fs");

/** Writes everything, waiting while a pipe is full. Returns false if its reader has gone. */
export function writeFully(fd: number, bytes: Uint8Array): boolean {
  for (let done = 0; done < bytes.length;) {
    try {
      done += files().writeSync(fd, bytes, done);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === "EPIPE" || code === "ECONNRESET") return false;
      if (code !== "EAGAIN") throw error;
      pause(1);
    }
  }
  return true;
}

export type Write = (fd: number, bytes: Uint8Array) => void;

/** Sends `process.stdout` and `process.stderr`, and so the console, through `write`. */
export function redirectOutput(write: Write, allowTerminal: boolean): void {
  defineLazily("stdout", () => outputStream(STDOUT, write, allowTerminal));
  defineLazily("stderr", () => outputStream(STDERR, write, allowTerminal));
}

/** Gives a worker the real standard input. */
export function connectInput(): void {
  defineLazily("stdin", () => files().createReadStream("", { fd: 0, autoClose: false }));
}

function defineLazily(name: string, create: () => unknown): void {
  let value: unknown;
  Object.defineProperty(process, name, { configurable: true, enumerable: true, get: () => (value ??= create()) });
}

function outputStream(fd: number, write: Write, allowTerminal: boolean): stream.Writable {
  if (allowTerminal && kindOfFile(fd).isCharacterDevice()) {
    const { WriteStream, isatty } = process.getBuiltinModule("node:tty");
    if (isatty(fd)) return Object.assign(new WriteStream(fd), { fd }); // Terminals take each write at once, and whole.
  }
  const { Writable } = process.getBuiltinModule("node:stream");
  const writable = new Writable({
    // Without a limit `write` never asks the program to wait for "drain".
    highWaterMark: Number.MAX_SAFE_INTEGER,
    write(bytes: Uint8Array, _encoding, done) {
      write(fd, bytes);
      done();
    },
  });
  return Object.assign(writable, { fd });
}
