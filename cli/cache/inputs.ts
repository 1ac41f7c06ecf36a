// What a compilation saw of the file system. Its output is good for as long as every answer stays the same.
import { readFileSync, realpathSync, statSync } from "node:fs";

export function stampOf(path: string): string {
  const { size, ino, mtimeMs, ctimeMs } = statSync(path);
  return `${size} ${ino} ${mtimeMs} ${ctimeMs}`;
}

const PROBES = {
  /** For a program's own files: time stamps are too coarse to show two quick edits. */
  text: (path: string) => readFileSync(path, "utf8"),
  /** For installed files. The change time moves even when an installer sets the modification time. */
  stamp: stampOf,
  kind: (path: string) => {
    const stats = statSync(path, { throwIfNoEntry: false });
    return stats === undefined ? null : stats.isDirectory() ? "directory" : "file";
  },
  target: (path: string) => realpathSync.native(path),
};

export type Probe = keyof typeof PROBES;
export type Input = readonly [probe: Probe, path: string, answer: string | null];

function ask(probe: Probe, path: string): string | null {
  try {
    return PROBES[probe](path);
  } catch {
    return null;
  }
}

export const isUnchanged = ([probe, path, answer]: Input): boolean => ask(probe, path) === answer;

/** Asks the file system, and remembers its answers. */
export class InputLog {
  private readonly seen = new Map<string, Input>();

  ask(probe: Probe, path: string): string | null {
    const key = `${probe} ${path}`;
    if (!this.seen.has(key)) this.seen.set(key, [probe, path, ask(probe, path)]);
    return this.seen.get(key)![2];
  }

  inputs(): Input[] {
    return [...this.seen.values()];
  }
}
