// One set of a team's threads, from their start until one of them is lost. It runs one task at a time.
import { runErrors } from "../errors/run";
import { teamErrors } from "../errors/team";
import { faultOf } from "../node/failure";
import { Pool } from "../node/pool";
import { diagnose } from "../transport/diagnose";
import type { Snapshot } from "../transport/snapshot";
import type { Briefing, Order, Reply, Task } from "./protocol";
import { rebuildError } from "./remote-error";

/** Whoever waits for a task. */
export interface Client {
  resolve(value: unknown): void;
  reject(error: unknown): void;
  progress(value: unknown): void;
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
  deadline?: NodeJS.Timeout;
}

export class Crew {
  alive = true;
  private readonly pool: Pool;
  private readonly abandoned = new Int32Array(new SharedArrayBuffer(4));
  private running: Running | undefined;
  private stopped: Promise<void> | undefined;
  private tasks = 0;

  constructor(
    module: string,
    count: number | undefined,
    private readonly graceMs: number,
  ) {
    const briefing: Briefing = { module, abandoned: this.abandoned };
    this.pool = new Pool({ count, data: { hptsTeam: briefing } });
    void this.pool.outcome.then(({ failure }) => failure && this.lose(rebuildError(failure)));
    this.pool.workers.forEach((worker, process) => {
      worker.on("message", (reply: Reply) => this.hear(process, reply));
      // The pool, which knows the cause if there is one, reviews an exit first.
      worker.on("exit", status => setImmediate(() => this.lose(teamErrors.TEAM_PROCESS_ENDED({ process, status }))));
    });
  }

  get size(): number {
    return this.pool.workers.length;
  }

  /** Whether the threads keep the program alive. */
  hold(held: boolean): void {
    if (this.alive) for (const worker of this.pool.workers) worker[held ? "ref" : "unref"]();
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
    if (running === undefined || running.deadline !== undefined) return;
    running.client.reject(error);
    // A busy application may not have read the replies yet, and will have by its next immediate.
    running.deadline = setTimeout(
      () => setImmediate(() => this.running === running && void this.stop()),
      this.graceMs,
    ).unref();
    Atomics.store(this.abandoned, 0, 1);
    this.pool.mailboxes.wakeAll();
    this.review(running);
  }

  stop(): Promise<void> {
    this.hold(true);
    this.alive = false;
    this.finish();
    return (this.stopped ??= this.pool.stop());
  }

  private lose(error: Error): void {
    if (!this.alive) return;
    if (this.running === undefined)
      process.emitWarning(`An idle team's process failed, so the next call starts afresh: ${error.stack}`, {
        code: "HPTS_TEAM_LOST",
      });
    this.running?.client.reject(error);
    void this.stop();
  }

  private hear(process: number, reply: Reply): void {
    const { running } = this;
    if (running === undefined || (reply.kind === "snapshot" && reply.task !== this.tasks)) return;
    if (reply.kind === "progress") return running.client.progress(reply.value);
    if (reply.kind === "snapshot") {
      // Someone has waited for long: perhaps for a process that has already returned.
      if (running.snapshots.size === 0 && reply.snapshot.state === "waiting") this.askToExplain(running.left);
      running.snapshots.set(process, reply.snapshot);
      return this.review(running);
    }
    running.left.add(process);
    if (reply.kind === "failed" && running.deadline === undefined)
      return this.abandon(rebuildError(reply.failure, reply.fields));
    if (reply.kind === "done") {
      if (process === 0) running.value = reply.value;
      running.balance = (running.balance + reply.balance) | 0;
      if (running.snapshots.size > 0) this.askToExplain([process]);
      else if (running.left.size === this.size && running.balance !== 0) this.askToExplain(running.left);
    }
    this.review(running);
  }

  private review({ left, deadline, balance, snapshots, client, value }: Running): void {
    const allLeft = left.size === this.size;
    if (deadline !== undefined) {
      if (allLeft) this.recover();
    } else if (allLeft && balance === 0) {
      client.resolve(value);
      this.finish();
    } else if (snapshots.size > 0) {
      const explained = snapshots.size === this.size && [...snapshots.values()].every(({ state }) => state === "ended");
      const fault =
        diagnose(snapshots) ??
        (explained ? runErrors.DISAGREEMENT({ which: "their collectives", calls: "" }) : undefined);
      if (fault !== undefined) this.abandon(rebuildError(faultOf(fault)));
    }
  }

  /** Drops the messages of an abandoned task. The threads, and so the module's state, stay. */
  private recover(): void {
    this.pool.mailboxes.clear();
    Atomics.store(this.abandoned, 0, 0);
    this.tell({ kind: "restart" });
    this.finish();
  }

  private finish(): void {
    clearTimeout(this.running?.deadline);
    this.running?.release();
    this.running = undefined;
  }

  private askToExplain(processes: Iterable<number>): void {
    for (const process of processes) this.pool.workers[process].postMessage({ kind: "explain" } satisfies Order);
  }

  private tell(order: Order): void {
    for (const worker of this.pool.workers) worker.postMessage(order);
  }
}
