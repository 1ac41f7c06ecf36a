import { now } from "../../clock";
import type { HptsError } from "../../errors/catalogue";
import { ANSWER_MS, strayMessage } from "../diagnose";
import { LinkedTransport } from "../linked-transport";
import { pause } from "../pause";
import type { Stray } from "../snapshot";
import { newRequest } from "./library";
import type { Mpi } from "./library";
import { MpiLink } from "./mpi-link";
import { Overseer } from "./overseer";

/** Polls between looks at the clock, and offers of the core to others. */
export const QUICK_POLLS = 16;
const REVIEW_EVERY_MS = 5;
/** A wait this long is reported. It grows with the job, so that process 0 gets a bounded number of reports a second. */
const patienceMs = (count: number): number => Math.max(100, 2 * count);

export interface MpiOptions {
  readonly chunkBytes: number;
  /** The line of the program that is running. */
  place(): string | undefined;
  /** Shows a disagreement or deadlock. */
  explain(fault: HptsError): void;
}

export class MpiTransport extends LinkedTransport<MpiLink> {
  private readonly overseer: Overseer;
  /** Buffers that MPI may still write to after `finish` has given up. */
  private readonly pinned: Int32Array[] = [];
  // The state of the current wait.
  private reviewAt = REVIEW_EVERY_MS;
  private reported = false;

  constructor(
    readonly mpi: Mpi,
    readonly options: MpiOptions,
  ) {
    super(mpi.rank, mpi.size, QUICK_POLLS);
    this.overseer = new Overseer(mpi);
  }

  /**
   * Waits for every process to end, checks that their histories agree, and leaves MPI. With a time limit it reports
   * nothing, and returns false if the others are late or disagree.
   */
  finish(limitMs = Infinity): boolean {
    const { mpi, overseer } = this;
    const request = newRequest();
    const start = now();
    const balance = Int32Array.of(this.ledger.balance());
    const total = new Int32Array(1);
    this.pinned.push(balance, total);
    mpi.sum(balance, total, request);
    for (let summed = false, reported = false; !(summed ||= mpi.test(request)) || total[0] !== 0;) {
      const waited = now() - start;
      if (waited > limitMs) return false;
      if (!reported && limitMs === Infinity && (summed || waited > patienceMs(this.count))) {
        overseer.report(this.stopped("ended"));
        reported = true;
      }
      this.review();
      pause(0.2);
    }
    // No notice may be in flight when MPI ends. Once a process's own are taken it enters a barrier, and listens on.
    for (; !overseer.settled; mpi.yieldCore()) overseer.listen();
    mpi.barrier(request);
    for (let passed = false; !(passed ||= mpi.test(request)) || !overseer.settled; mpi.yieldCore()) overseer.listen();
    mpi.finalize();
    return true;
  }

  /** Ends the job. One of the processes that call this explains why. */
  abort(status: number, explain: () => void): never {
    return this.overseer.abort(status, explain);
  }

  protected connect(peer: number): MpiLink {
    return new MpiLink(this.mpi, peer, this.ledger, this.options.chunkBytes);
  }

  protected halt(stray: Stray): never {
    const snapshot = this.waiting(this.options.place(), stray);
    this.overseer.report(snapshot);
    for (const until = now() + ANSWER_MS; now() < until; pause(1)) this.review();
    return this.fail(strayMessage(snapshot, new Map()));
  }

  /** It never sleeps, because MPI moves data only while it is being called. */
  protected idle(): void {
    this.mpi.yieldCore();
    const waited = now() - this.waitStart;
    if (waited < this.reviewAt) return;
    this.reviewAt = waited + REVIEW_EVERY_MS;
    if (!this.reported && waited > patienceMs(this.count)) {
      this.overseer.report(this.waiting(this.options.place()));
      this.reported = true;
    }
    this.review();
  }

  protected resume(): void {
    this.reviewAt = REVIEW_EVERY_MS;
    this.reported = false;
  }

  private review(): void {
    const fault = this.overseer.review();
    if (fault !== undefined) this.fail(fault);
  }

  private fail(fault: HptsError): never {
    return this.abort(1, () => this.options.explain(fault));
  }
}
