// One set of a team's threads, from their start until one of them is lost. It runs one task at a time.
import { runErrors } from "../errors/run";
import { diagnose } from "../transport/diagnose";
import type { Snapshot } from "../transport/snapshot";
import { canShareMemory, sharedBuffer } from "../transport/threads/mailboxes";
import type { Offer } from "./frames/reel";
import type { Listener, Platform, Threads } from "./platform";
import type { Order, Reply, Task } from "./protocol";
import { rebuildError, rebuildFault } from "./remote-error";

/** Whoever waits for a task. */
export interface Client {
  resolve(value: unknown): void;
  reject(error: unknown): void;
  progress(value: unknown): void;
  frame(offer: Offer): void;
}

/** A task that some process has yet to leave, or to account for. */
interface Running {
  readonly client: Client;
  readonly release: () => void;
  readonly left: Set<number>;
  readonly snapshots: Map<number, Snapshot>;
  balance: number;
  value?: unknown;
  /** Set once the task is abandoned. */
  clearDeadline?: () => void;
}

export class Crew implements Listener {
  alive = true;
  private readonly threads: Threads;
  private readonly abandoned = new Int32Array(sharedBuffer(4));
  private running: Running | undefined;
  private stopped: Promise<void> | undefined;
  private tasks = 0;

  constructor(
    private readonly platform: Platform,
    count: number | undefined,
    private readonly graceMs: number,
  ) {
    this.threads = platform.start(count, this.abandoned, this);
  }

  get size(): number {
    return this.threads.count;
  }

  /** Whether the threads keep the program alive. */
  hold(held: boolean): void {
    if (this.alive) this.threads.hold(held);
  }

  /** Resolves once the crew is free again or dead, which after a failure is later than the client hears of it. */
  run(task: Task, client: Client): Promise<void> {
    this.tell(task);
    this.tasks++;
    return new Promise(
      release => (this.running = { client, release, left: new Set(), snapshots: new Map(), balance: 0 }),
    );
  }

  /** Fails the current task. Each process leaves it at its next checkpoint; if one takes too long, all are stopped. */
  abandon(error: unknown): void {
    const { running } = this;
    if (running === undefined || running.clearDeadline !== undefined) return;
    running.clearDeadline = this.platform.after(this.graceMs, () => this.running === running && void this.stop());
    running.client.reject(error);
    Atomics.store(this.abandoned, 0, 1);
    if (canShareMemory()) this.threads.mailboxes.wakeAll();
    else this.tell({ kind: "abandon" });
    this.review(running);
  }

  stop(): Promise<void> {
    this.hold(true);
    this.alive = false;
    this.finish();
    return (this.stopped ??= this.threads.stop());
  }

  lose(error: Error): void {
    if (!this.alive) return;
    if (this.running === undefined)
      this.platform.warn(
        "HPTS_TEAM_LOST",
        `An idle team's process failed, so the next call starts afresh: ${error.stack}`,
      );
    this.running?.client.reject(error);
    void this.stop();
  }

  hear(process: number, reply: Reply): void {
    const { running } = this;
    if (running === undefined || (reply.kind === "snapshot" && reply.task !== this.tasks)) return;
    if (reply.kind === "progress") return running.client.progress(reply.value);
    if (reply.kind === "frame") return running.client.frame(reply.offer);
    if (reply.kind === "snapshot") {
      // Someone has waited for long: perhaps for a process that has already returned.
      if (running.snapshots.size === 0 && reply.snapshot.state === "waiting") this.askToExplain(running.left);
      running.snapshots.set(process, reply.snapshot);
      return this.review(running);
    }
    running.left.add(process);
    if (reply.kind === "failed" && running.clearDeadline === undefined)
      return this.abandon(rebuildError(reply.thrown, process));
    if (reply.kind === "done") {
      if (process === 0) running.value = reply.value;
      running.balance = (running.balance + reply.balance) | 0;
      if (running.snapshots.size > 0) this.askToExplain([process]);
      else if (running.left.size === this.size && running.balance !== 0) this.askToExplain(running.left);
    }
    this.review(running);
  }

  private review({ left, clearDeadline, balance, snapshots, client, value }: Running): void {
    const allLeft = left.size === this.size;
    if (clearDeadline !== undefined) {
      if (allLeft) this.recover();
    } else if (allLeft && balance === 0) {
      client.resolve(value);
      this.finish();
    } else if (snapshots.size > 0) {
      const explained = snapshots.size === this.size && [...snapshots.values()].every(({ state }) => state === "ended");
      const fault =
        diagnose(snapshots) ??
        (explained ? runErrors.DISAGREEMENT({ which: "their collectives", calls: "" }) : undefined);
      if (fault !== undefined) this.abandon(rebuildFault(fault));
    }
  }

  /** Drops the messages of an abandoned task. The threads, and so the module's state, stay. */
  private recover(): void {
    this.threads.mailboxes.clear();
    Atomics.store(this.abandoned, 0, 0);
    this.tell({ kind: "restart" });
    this.finish();
  }

  private finish(): void {
    this.running?.clearDeadline?.();
    this.running?.release();
    this.running = undefined;
  }

  private askToExplain(processes: Iterable<number>): void {
    for (const process of processes) this.threads.tell(process, { kind: "explain" });
  }

  private tell(order: Order): void {
    for (let process = 0; process < this.size; process++) this.threads.tell(process, order);
  }
}
