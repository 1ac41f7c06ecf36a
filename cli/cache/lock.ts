// Spares ranks that start together from all compiling. The cache is safe without it, so any doubt ends the wait.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

const PATIENCE_MS = 60_000;
const POLL_MS = 25;

/** Runs `work` at once if no one else is working on the slot, and otherwise when they have finished. */
export function afterOthers<T>(slot: string, work: () => T): T {
  const lock = path.join(slot, "lock");
  try {
    fs.writeFileSync(lock, JSON.stringify([os.hostname(), process.pid]), { flag: "wx" });
  } catch {
    const end = Date.now() + PATIENCE_MS;
    while (isHeld(lock) && Date.now() < end) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, POLL_MS);
  }
  try {
    return work();
  } finally {
    fs.rmSync(lock, { force: true });
  }
}

function isHeld(lock: string): boolean {
  try {
    if (Date.now() - fs.statSync(lock).mtimeMs > PATIENCE_MS) return false;
    const text = fs.readFileSync(lock, "utf8");
    if (text === "") return true; // Its owner is still writing it.
    const [host, pid] = JSON.parse(text) as [string, number];
    return host !== os.hostname() || process.kill(pid, 0);
  } catch {
    return false;
  }
}
