import { existsSync, readFileSync, renameSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { now } from "../clock";
import type { EntryPoint } from "../compiled/toolchain";
import { startBuilder } from "./builders";
import type { Queue } from "./builders";
import { isIntact, noteUse, prune, remove } from "./cache";
import { digestOf } from "./digest";
import type { Koffi } from "../koffi";
import { HOST, LONGEST_HOLD, isHeld } from "./lock";
import { findMath, mathNamesIn } from "./math";
import { MATH_POINTER } from "./math-pointer";

/** In milliseconds: between looks for the result, and between checks that something is still working on it. */
const LOOK_EVERY = 4;
const SUPERVISE_EVERY = 100;
/** For how long later runs take a compiler's failure as final. */
const FAILURE_LASTS = 600_000;
const MOST_BUILDERS = 8;
const MOST_REPAIRS = 2;
const SOURCES_BETWEEN_PRUNINGS = 64;

let sourcesQueued = 0;

/** One source on its way from the cache or the compiler into this process. */
export class PendingKernel {
  private outcome: EntryPoint | string | undefined;
  private readonly source: Buffer;
  private readonly stem: string;
  private readonly math: readonly string[];
  private nextLook = 0;
  private nextSupervision = 0;
  private builders = 0;
  private repairs = 0;
  private urgent = false;

  constructor(
    private readonly koffi: Koffi,
    private readonly queue: Queue,
    source: string,
    digest: string | undefined,
  ) {
    this.source = Buffer.from(source);
    this.stem = join(queue.folder, `${queue.prefix}-${digest ?? digestOf(this.source)}`);
    this.math = mathNamesIn(source);
    const missing = this.math.find(name => findMath(koffi, name) === undefined);
    if (missing !== undefined)
      this.outcome = `this version of Node exports no function with the bits of Math.${missing}`;
  }

  poll(): EntryPoint | string | undefined {
    if (this.outcome === undefined && now() >= this.nextLook) this.look();
    return this.outcome;
  }

  wait(): void {
    this.urgent = true;
    const deadline = now() + 2 * LONGEST_HOLD;
    const sleeper = new Int32Array(new SharedArrayBuffer(4));
    while (this.poll() === undefined) {
      if (now() > deadline) this.outcome = "the C compiler did not finish";
      Atomics.wait(sleeper, 0, 0, LOOK_EVERY);
    }
  }

  private look(): void {
    try {
      this.outcome = this.loadIfBuilt() ?? this.failure() ?? this.supervise();
    } catch (error) {
      this.outcome = `nothing can be compiled into the cache: ${(error as Error).message}`;
    }
    this.nextLook = now() + LOOK_EVERY;
  }

  private loadIfBuilt(): EntryPoint | string | undefined {
    const { stem } = this;
    if (!existsSync(`${stem}.proof`)) return undefined;
    if (isIntact(stem, this.source)) return this.load();
    if (++this.repairs > MOST_REPAIRS) return `${stem}.so is damaged each time it is built`;
    for (const ending of ["proof", "so"]) remove(`${stem}.${ending}`);
    this.nextSupervision = 0;
    return undefined;
  }

  private load(): EntryPoint | string {
    const { koffi } = this;
    try {
      const library = koffi.load(`${this.stem}.so`);
      for (const name of this.math)
        koffi.encode(library.symbol(MATH_POINTER + name), "uintptr_t", findMath(koffi, name)!);
      noteUse(this.stem);
      return Object.assign(library.func("run", "int", ["uintptr_t"]), { address: Number(library.symbol("run")) });
    } catch (error) {
      return `compiled code cannot be loaded from ${this.queue.folder}, as happens where it is mounted noexec: ${(error as Error).message}`;
    }
  }

  /** An earlier run's failure is forgotten if it is old, if the compiler was killed, or if this run must have the code. */
  private failure(): string | undefined {
    const record = `${this.stem}.failed`;
    const failedAt = statSync(record, { throwIfNoEntry: false })?.mtimeMs;
    if (failedAt === undefined) return undefined;
    const [status, ...lines] = readFileSync(record, "utf8").split("\n");
    const isPassing = this.urgent || !(Number(status) < 128) || Date.now() - failedAt > FAILURE_LASTS;
    if (this.nextSupervision === 0 && failedAt < performance.timeOrigin && isPassing) {
      remove(record);
      return undefined;
    }
    const complaint = lines.find(line => /error/i.test(line)) ?? lines[0];
    const ending = status === "0" ? "made no library" : `failed with status ${status}`;
    return `the C compiler ${this.queue.compiler.path} ${ending}${complaint ? `: ${complaint.slice(0, 200)}` : ""}`;
  }

  /** Sees that the source is queued, and that a builder will come to it. */
  private supervise(): string | undefined {
    const { stem } = this;
    if (now() < this.nextSupervision) return undefined;
    this.nextSupervision = now() + SUPERVISE_EVERY;
    if (isHeld(`${stem}.lock`)) return undefined;
    if (this.builders === MOST_BUILDERS) return "the C compiler was stopped each time it was started";
    if (!this.isQueued()) this.enqueue();
    if (startBuilder(this.queue, this.urgent)) this.builders++;
    return undefined;
  }

  private isQueued(): boolean {
    try {
      return this.source.equals(readFileSync(`${this.stem}.c`));
    } catch {
      return false;
    }
  }

  private enqueue(): void {
    if (sourcesQueued++ % SOURCES_BETWEEN_PRUNINGS === 0) prune(this.queue.folder);
    // Other hosts, processes and threads may be writing the same source.
    const { threadId } = process.getBuiltinModule("node:worker_threads");
    const draft = `${this.stem}.${HOST}-${process.pid}-${threadId}`;
    writeFileSync(draft, this.source, { mode: 0o600 });
    renameSync(draft, `${this.stem}.c`);
  }
}
