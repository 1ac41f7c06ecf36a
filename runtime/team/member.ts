// A team's worker thread: loads the module, and runs one task at a time.
import type * as threads from "node:worker_threads";
import { show } from "../errors/catalogue";
import { teamErrors } from "../errors/team";
import { host } from "../host";
import { world } from "../model/world";
import { failureOf } from "../node/failure";
import { joinRun } from "../node/join";
import { callerPosition } from "../node/stacks";
import type { Snapshot } from "../transport/snapshot";
import type { ThreadTransport, Watcher } from "../transport/threads/thread-transport";
import { cloning, packResult } from "./cargo";
import type { Briefing, Order, Reply, Task } from "./protocol";

/** The module may load another copy of hpts, which must find the same member. */
const KEY = Symbol.for("hpts.member");
const COLLECT_AFTER_BYTES = 64 << 20;
const globals = globalThis as { [KEY]?: Member };

/** Does nothing on a thread that no team started. */
export function serveTeam(): void {
  const { workerData, parentPort } = process.getBuiltinModule("node:worker_threads");
  const briefing = (workerData as { hptsTeam?: Briefing } | null)?.hptsTeam;
  if (briefing !== undefined)
    globals[KEY] ??= new Member(briefing, parentPort!, joinRun().transport as ThreadTransport);
}

export function reportProgress(value: unknown): void {
  const member = globals[KEY];
  member?.checkpoint();
  if (world.active.ownRank === 0) member?.progress(value);
}

class Member implements Watcher {
  readonly place = callerPosition;
  private exports: Record<string, unknown> = {};
  private task = 0;
  private uncollectedBytes = 0;

  constructor(
    private readonly briefing: Briefing,
    private readonly port: threads.MessagePort,
    private readonly transport: ThreadTransport,
  ) {
    transport.restart(this);
    port.on("message", (order: Order) => {
      if (order.kind === "restart") transport.restart(this);
      else if (order.kind === "explain") this.report(transport.stopped("ended"));
      else void this.perform(order);
    });
  }

  checkpoint(): void {
    if (Atomics.load(this.briefing.abandoned, 0) !== 0) throw teamErrors.CALL_ABANDONED({});
  }

  report(snapshot: Snapshot): void {
    this.reply({ kind: "snapshot", snapshot, task: this.task });
  }

  progress(progress: unknown): void {
    const what = "The value of reportProgress()";
    const { value, transfer } = packResult(what, progress);
    cloning(what, () => this.reply({ kind: "progress", value }, transfer));
  }

  private async perform(task: Task): Promise<void> {
    this.task++;
    try {
      const result = await (task.kind === "load" ? this.load() : this.call(task.name, task.args));
      const what = "The call's result";
      const { value, transfer } = packResult(what, this.transport.id === 0 ? result : undefined);
      cloning(what, () => this.reply({ kind: "done", value, balance: this.transport.balance() }, transfer));
    } catch (error) {
      this.reply({ kind: "failed", failure: failureOf(error, this.transport.id), fields: plainFields(error) });
    }
    if (task.kind === "call") this.dropArguments(task.sharedBytes);
  }

  /** A thread may never collect of its own accord, and so would keep the shared arguments of all its calls. */
  private dropArguments(bytes: number): void {
    if ((this.uncollectedBytes += bytes) < COLLECT_AFTER_BYTES) return;
    this.uncollectedBytes = 0;
    setImmediate(host.collectGarbage);
  }

  private async load(): Promise<void> {
    const namespace = await import(this.briefing.module);
    // Node cannot list every export of a CommonJS module, but its default export has them all.
    this.exports = { ...namespace.default, ...namespace };
  }

  private call(name: string, args: readonly unknown[]): unknown {
    const names = Object.keys(this.exports).filter(key => typeof this.exports[key] === "function");
    if (!names.includes(name))
      throw teamErrors.NO_SUCH_FUNCTION({
        module: this.briefing.module,
        name: show(name),
        names: names.join(", ") || "none",
      });
    return Reflect.apply(this.exports[name] as () => unknown, undefined, args);
  }

  private reply(reply: Reply, transfer?: ArrayBuffer[]): void {
    this.port.postMessage(reply, transfer);
  }
}

/** An error's own numbers, strings and booleans, such as `status` or `errno`. */
function plainFields(error: unknown): object {
  if (typeof error !== "object" || error === null) return {};
  return Object.fromEntries(
    Object.entries(error).filter(([, value]) => ["number", "string", "boolean"].includes(typeof value)),
  );
}
