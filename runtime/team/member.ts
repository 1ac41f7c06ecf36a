// A team's worker thread: loads the module, and runs one task at a time.
import { show } from "../errors/catalogue";
import { teamErrors } from "../errors/team";
import { host } from "../host";
import type { Snapshot } from "../transport/snapshot";
import { canShareMemory } from "../transport/threads/mailboxes";
import type { ThreadTransport, Watcher } from "../transport/threads/thread-transport";
import { cloning, packResult } from "./cargo";
import { Camera } from "./frames/camera";
import type { CallTask, Order, Reply, Task } from "./protocol";
import { describeThrown } from "./remote-error";
import type { Thrown } from "./remote-error";

/** What a member needs from its platform. */
export interface Station {
  /** The module's name, for messages. */
  readonly module: string;
  readonly abandoned: Int32Array;
  load(): Promise<object>;
  reply(reply: Reply, transfer?: ArrayBuffer[]): void;
  /** The line of the program that is running. */
  place(): string | undefined;
  outline(error: unknown): Thrown;
}

const COLLECT_AFTER_BYTES = 64 << 20;

export class Member implements Watcher {
  /** Present during a call whose frames are wanted. */
  camera: Camera | undefined;
  private readonly ownCamera = new Camera((offer, transfer) => this.station.reply({ kind: "frame", offer }, transfer));
  private exports: Record<string, unknown> = {};
  private task = 0;
  private uncollectedBytes = 0;

  constructor(
    readonly station: Station,
    private readonly transport: ThreadTransport,
  ) {
    transport.restart(this);
  }

  obey(order: Order): void {
    if (order.kind === "restart" || order.kind === "abandon") {
      // With shared memory the application has set the word already, and may have set it again since.
      if (!canShareMemory()) this.station.abandoned[0] = order.kind === "abandon" ? 1 : 0;
      if (order.kind === "restart") this.transport.restart(this);
    } else if (order.kind === "explain") this.report(this.transport.stopped("ended"));
    else void this.perform(order);
  }

  place(): string | undefined {
    return this.station.place();
  }

  checkpoint(): void {
    if (Atomics.load(this.station.abandoned, 0) !== 0) throw teamErrors.CALL_ABANDONED({});
  }

  report(snapshot: Snapshot): void {
    this.station.reply({ kind: "snapshot", snapshot, task: this.task });
  }

  progress(progress: unknown): void {
    const what = "The value of reportProgress()";
    const { value, transfer } = packResult(what, progress);
    cloning(what, () => this.station.reply({ kind: "progress", value }, transfer));
  }

  private async perform(task: Task): Promise<void> {
    const { station, transport } = this;
    this.task++;
    try {
      const result = await (task.kind === "load" ? this.load() : this.call(task));
      const what = "The call's result";
      const { value, transfer } = packResult(what, transport.id === 0 ? result : undefined);
      cloning(what, () => station.reply({ kind: "done", value, balance: transport.balance() }, transfer));
    } catch (error) {
      station.reply({ kind: "failed", thrown: describeThrown(error, station.outline) });
    }
    if (task.kind === "call") this.dropArguments(task.sharedBytes);
  }

  /** A thread may never collect of its own accord, and so would keep the shared arguments of all its calls. */
  private dropArguments(bytes: number): void {
    if ((this.uncollectedBytes += bytes) < COLLECT_AFTER_BYTES) return;
    this.uncollectedBytes = 0;
    setTimeout(host.collectGarbage);
  }

  private async load(): Promise<void> {
    const namespace: { default?: object } = await this.station.load();
    // Node cannot list every export of a CommonJS module, but its default export has them all.
    this.exports = { ...namespace.default, ...namespace };
  }

  private async call({ name, args, watched }: CallTask): Promise<unknown> {
    const names = Object.keys(this.exports).filter(key => typeof this.exports[key] === "function");
    if (!names.includes(name))
      throw teamErrors.NO_SUCH_FUNCTION({
        module: this.station.module,
        name: show(name),
        names: names.join(", ") || "none",
      });
    this.camera = watched ? this.ownCamera : undefined;
    try {
      return await Reflect.apply(this.exports[name] as () => unknown, undefined, args);
    } finally {
      this.camera?.finish();
      this.camera = undefined;
    }
  }
}
