// The samples' dealings with whoever runs them: arguments, output paths, progress and failure.
import fs from "node:fs";
import path from "node:path";
import tty from "node:tty";
import { barrier, processId } from "hpts";

/** Collective: shows the message once and ends the run. */
export function fail(message: string): never {
  if (processId() === 0) console.error(message);
  barrier();
  process.exit(1);
}

/** The program's argument at `position`, counted from 0, as a whole number. */
export function wholeArgument(position: number, fallback: number, least = 1): number {
  const text = process.argv[2 + position],
    value = Number(text ?? fallback);
  return Number.isInteger(value) && value >= least
    ? value
    : fail(`Argument ${position + 1} is "${text}". Give a whole number from ${least}.`);
}

/** The path that was given, or else `name` in the folder out/. */
export function outputPath(given: string | undefined, name: string): string {
  if (given !== undefined) return given;
  fs.mkdirSync("out", { recursive: true });
  return path.join("out", name);
}

// A worker thread's process.stderr never counts as a terminal, so this asks the descriptor.
const showsProgress = processId() === 0 && tty.isatty(2);
let shownAt = performance.now();

/** Rewrites a status line on a terminal, ten times a second at most. In a pipe it does nothing. */
export function progress(status: string): void {
  if (!showsProgress || performance.now() < shownAt + 100) return;
  fs.writeSync(2, `\r${status}\x1b[K`);
  shownAt = performance.now();
}

export function endProgress(): void {
  if (showsProgress) fs.writeSync(2, "\r\x1b[K");
}
