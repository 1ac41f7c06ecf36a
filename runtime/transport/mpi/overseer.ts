// An MPI job has no supervisor. Process 0 diagnoses while it waits, and processes that fail elect one to speak.
import { now } from "../../clock";
import type { HptsError } from "../../errors/catalogue";
import { diagnose } from "../diagnose";
import { pause } from "../pause";
import type { Snapshot } from "../snapshot";
import type { Mpi } from "./library";
import { Notices } from "./notices";

interface Notice {
  readonly snapshot?: Snapshot;
  /** This process has failed, and means to say why. */
  readonly claim?: number;
}

const JUDGE = 0;
/** How long claims have to cross, and the other processes to finish what they were about to print. */
const GRACE_MS = 250;
/** How long a process waits for another to end the job, before it does so itself. */
const YIELD_MS = 5000;
/** A launcher may drop output that it has not yet read when the job aborts. */
const FLUSH_MS = 50;

export class Overseer {
  private readonly notices: Notices<Notice>;
  private readonly snapshots = new Map<number, Snapshot>();
  private unreviewed = false;
  /** The latest snapshot waits here while an earlier one is on its way, so that they do not pile up. */
  private unsent: Snapshot | undefined;
  private lowestClaim = Infinity;

  constructor(private readonly mpi: Mpi) {
    this.notices = new Notices(mpi);
  }

  get settled(): boolean {
    return this.notices.settled;
  }

  report(snapshot: Snapshot): void {
    if (this.mpi.rank === JUDGE) this.record(snapshot);
    else this.unsent = snapshot;
  }

  /** Called now and then while this process waits. Returns what is wrong with the run, if that is known here. */
  review(): HptsError | undefined {
    this.listen();
    if (this.unsent !== undefined && this.notices.settled) {
      this.notices.post(JUDGE, { snapshot: this.unsent });
      this.unsent = undefined;
    }
    if (!this.unreviewed) return undefined;
    this.unreviewed = false;
    return diagnose(this.snapshots);
  }

  /** Ends the job. Of all the processes that get here, the first calls `explain`. */
  abort(status: number, explain: () => void): never {
    const { rank, size } = this.mpi;
    // When all fail together, the lowest is heard before the others send to everyone too.
    this.listenFor(5 * Math.log2(rank + 1));
    if (this.lowestClaim === Infinity) {
      this.lowestClaim = rank;
      for (let peer = 0; peer < size; peer++) if (peer !== rank) this.notices.post(peer, { claim: rank });
      this.listenFor(GRACE_MS);
    }
    if (this.lowestClaim !== rank) this.listenFor(YIELD_MS);
    explain();
    pause(FLUSH_MS);
    return this.mpi.abort(status);
  }

  listen(): void {
    for (const { snapshot, claim = Infinity } of this.notices.collect()) {
      if (snapshot !== undefined) this.record(snapshot);
      this.lowestClaim = Math.min(this.lowestClaim, claim);
    }
  }

  private listenFor(milliseconds: number): void {
    const until = now() + milliseconds;
    do {
      pause(1);
      // Some libraries take in a message during one probe and show it only to the next.
      this.listen();
      this.listen();
    } while (now() < until);
  }

  private record(snapshot: Snapshot): void {
    this.snapshots.set(snapshot.process, snapshot);
    this.unreviewed = true;
  }
}
