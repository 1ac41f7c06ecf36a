import { now } from "../clock";
import { Ledger } from "./ledger";
import type { Link } from "./link";
import type { LinkState, Snapshot, Stray } from "./snapshot";
import type { Call, Incoming, Members, Outgoing, Postponement, Traffic, Transport } from "./transport";

/** What threads and MPI have in common: a ledger, and a link to each peer that has been talked to. */
export abstract class LinkedTransport<L extends Link> implements Transport {
  readonly traffic: Traffic = { messages: 0, bytes: 0, waitMs: 0 };
  ledger: Ledger;
  /** The messages of the current exchange that are still under way. */
  private unfinished = 0;
  /** When `idle` was first called in the current wait. */
  protected waitStart = NaN;
  readonly links: (L | undefined)[];

  /** `polls` is the number of fruitless polls between calls of `idle`. */
  constructor(
    readonly id: number,
    readonly count: number,
    protected polls: number,
  ) {
    this.ledger = new Ledger(id, count);
    this.links = new Array<L | undefined>(count).fill(undefined);
  }

  protected abstract connect(peer: number): L;
  /** Passes time while nothing moves. `rounds` counts its earlier calls in this wait. */
  protected abstract idle(rounds: number): void;
  /** Ends a wait in which `idle` was called. */
  protected abstract resume(): void;
  /** Ends the run. Throwing would let the program catch the error and go on with wrong data. */
  protected abstract halt(stray: Stray): never;

  /** May watch for a moment for one of the messages, where that is cheaper than polling all. */
  protected linger?(receives: readonly Incoming[]): void;

  begin(call: Call, group: Members, postponed?: Postponement): void {
    this.ledger.begin(call, group, postponed);
  }

  // One loop with one call of `advance`: every further call is compiled again, on cores that the run needs.
  exchange(sends: readonly Outgoing[], receives: readonly Incoming[]): void {
    this.open(sends, receives);
    for (let polls = 0, rounds = 0; this.unfinished > 0;) {
      if (this.advance(sends, receives)) {
        if (rounds > 0) this.endWait();
        polls = rounds = 0;
      } else if (++polls < this.polls) {
        this.linger?.(receives);
      } else {
        this.wait(rounds++);
        polls = 0;
      }
    }
  }

  stopped(state: "ended" | "failed"): Snapshot {
    return this.ledger.stopped(state, this.linkStates());
  }

  /** See `Ledger.balance`. */
  balance(): number {
    return this.ledger.balance();
  }

  protected forget(): void {
    this.ledger = new Ledger(this.id, this.count);
    this.links.fill(undefined);
  }

  protected waiting(place: string | undefined, stray?: Stray): Snapshot {
    return this.ledger.waiting(this.linkStates(), place, stray);
  }

  private open(sends: readonly Outgoing[], receives: readonly Incoming[]): void {
    for (let k = 0; k < sends.length; k++) {
      const { peer, bytes } = sends[k];
      const link = (this.links[peer] ??= this.connect(peer));
      link.sends++;
      link.sending = true;
      link.sentBytes = 0;
      this.traffic.bytes += bytes.length;
    }
    for (let k = 0; k < receives.length; k++) {
      const { peer } = receives[k];
      const link = (this.links[peer] ??= this.connect(peer));
      link.receives++;
      link.receiving = true;
      link.receivedBytes = 0;
    }
    this.traffic.messages += sends.length;
    this.unfinished = sends.length + receives.length;
  }

  /** Gives each unfinished message one step. Says whether any took it. */
  private advance(sends: readonly Outgoing[], receives: readonly Incoming[]): boolean {
    let moved = false;
    for (let k = 0; k < sends.length; k++) {
      const link = this.links[sends[k].peer]!;
      if (!link.sending || !link.trySend(sends[k].bytes)) continue;
      moved = true;
      if (!link.sending) this.unfinished--;
    }
    for (let k = 0; k < receives.length; k++) {
      const link = this.links[receives[k].peer]!;
      if (!link.receiving) continue;
      if (link.tryReceive(receives[k])) {
        moved = true;
        if (!link.receiving) this.unfinished--;
      } else if (link.stray !== undefined) this.halt(link.stray);
    }
    return moved;
  }

  private wait(rounds: number): void {
    if (rounds === 0) this.waitStart = now();
    this.idle(rounds);
  }

  private endWait(): void {
    this.traffic.waitMs += now() - this.waitStart;
    this.resume();
  }

  private linkStates(): LinkState[] {
    for (const link of this.links) link?.tally?.();
    return this.links
      .filter(link => link !== undefined)
      .map(({ peer, sends, receives, sending, receiving }) => ({ peer, sends, receives, sending, receiving }));
  }
}
