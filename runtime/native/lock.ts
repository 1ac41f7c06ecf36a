// A lock is a file that holds a host's name and a process's number. It lapses when that process ends, however it ends.
import { readFileSync, statSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { remove } from "./cache";

/** In milliseconds. A process on another host cannot be asked after, and one on this host may hang. */
export const LONGEST_HOLD = 300_000;
const LONGEST_HOLD_ELSEWHERE = 60_000;
/** A lock is empty for a moment after it is made. */
const LONGEST_EMPTY = 1000;

export const HOST = hostname().replace(/\W/g, "_");

/** Removes the lock if it has lapsed. */
export function isHeld(lock: string): boolean {
  let age: number;
  let holder: RegExpExecArray | null;
  try {
    age = Math.abs(Date.now() - statSync(lock).mtimeMs);
    holder = /^(\w*) ([1-9]\d*)\n$/.exec(readFileSync(lock, "latin1"));
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ENOENT") remove(lock);
    return false;
  }
  const held =
    holder === null
      ? age < LONGEST_EMPTY
      : holder[1] === HOST
        ? age < LONGEST_HOLD && isRunning(Number(holder[2]))
        : age < LONGEST_HOLD_ELSEWHERE;
  if (!held) remove(lock);
  return held;
}

export function tryLock(lock: string): boolean {
  if (isHeld(lock)) return false;
  try {
    writeFileSync(lock, `${HOST} ${process.pid}\n`, { flag: "wx", mode: 0o600 });
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "EEXIST") return false;
    throw error;
  }
}

function isRunning(pid: number): boolean {
  try {
    process.kill(pid, 0);
    // A synchronous program never reaps its children, so one that has ended still has its number.
    return process.platform !== "linux" || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, "latin1"));
  } catch {
    return false;
  }
}
