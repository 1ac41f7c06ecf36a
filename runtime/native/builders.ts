// The background processes that compile. Each takes sources from the cache until none are left, even if the program has
// ended by then. A host runs only a few, as each must hold one of its numbered seats.
import type * as childProcess from "node:child_process";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { remove } from "./cache";
import type { Compiler } from "./compiler";
import { HOST, tryLock } from "./lock";

/** The script is fixed. Names reach it only as arguments, which it quotes. It runs in the cache's folder. */
const SCRIPT = `
seat=$1 owner="$2 $$" prefix=$3 niceness=$4
shift 4
umask 077
ulimit -t 240
# The compiler's own PATH may be bare, or lead elsewhere.
tool() { command -p "$@"; }
take() { (set -C; echo "$owner" > "$1"); }
nice=$(command -pv nice) && set -- "$nice" -n "$niceness" "$@"
waiting() {
  for source in "$prefix"-*.c; do
    [ -f "$source" ] && [ ! -e "\${source%.c}.lock" ] && return 0
  done
  return 1
}
build() {
  draft=$stem.$$
  "$@" -o "$draft.library" "$source" -lm > "$draft.log" 2>&1
  status=$?
  if [ $status = 0 ] && tool cat "$source" "$draft.library" > "$draft.check"; then
    tool mv -f "$draft.library" "$stem.so" && tool mv -f "$draft.check" "$stem.proof"
  else
    { echo $status; tool head -c 4096 "$draft.log"; } > "$draft.check"
    tool mv -f "$draft.check" "$stem.failed"
  fi
}
while :; do
  while echo "$owner" > "$seat" && waiting; do
    stem=\${source%.c}
    take "$stem.lock" || { [ -w . ] && [ $((misses += 1)) -lt 100 ] && continue; exit; }
    [ -f "$source" ] && [ ! -e "$stem.proof" ] && [ ! -e "$stem.failed" ] && build "$@"
    tool rm -f "$source" "$stem.$$".* "$stem.lock" || exit
  done
  # A source that came just now found this seat taken, and counts on it.
  tool rm -f "$seat"
  waiting && take "$seat" || exit
done`;

/** What a builder works on: the sources in `folder` whose names start with `prefix`. */
export interface Queue {
  readonly folder: string;
  readonly prefix: string;
  readonly compiler: Compiler;
  readonly environment: NodeJS.ProcessEnv;
}

/** Starts one more, if a seat is free, and tells whether it did. `urgent` is for a program that is waiting. */
export function startBuilder({ folder, prefix, compiler, environment }: Queue, urgent: boolean): boolean {
  const seats = Math.min(4, Math.ceil(availableParallelism() / (urgent ? 1 : 2)));
  for (let number = 0; number < seats; number++) {
    const seat = `${prefix}-${HOST}-${number}.seat`;
    if (!tryLock(join(folder, seat))) continue;
    let started = false;
    try {
      const { spawn } = process.getBuiltinModule("node:child_process") as typeof childProcess;
      const operands = [seat, HOST, prefix, urgent ? "0" : "10", compiler.path, ...compiler.flags];
      const options = { cwd: folder, env: environment, detached: true, stdio: "ignore" } as const;
      const child = spawn("/bin/sh", ["-c", SCRIPT, "hpts-builder", ...operands], options);
      child.on("error", () => undefined).unref();
      started = child.pid !== undefined;
    } finally {
      if (!started) remove(join(folder, seat));
    }
    if (!started) throw new Error("no process could be started");
    return true;
  }
  return false;
}
