import { Ledger } from "./ledger";
import type { Link } from "./link";
import type { LinkState, Snapshot, Stray } from "./snapshot";
import type { Call, Incoming, Members, Outgoing, Traffic, Transport } from "./transport";

/** What threads and MPI have in common: a ledger, and a link to each peer that has been talked to. */
export abstract class LinkedTransport<L extends Link> implements Transport {
  readonly traffic: Traffic = { messages: 0, bytes: 0, waitMs: 0 };
  protected ledger: Ledger;
  /** The messages of the current exchange that are still under way. */
  protected unfinished = 0;
  private readonly links: (L | undefined)[];

  constructor(readonly id: number, readonly count: number) {
    this.ledger = new Ledger(id, count);
    this.links = new Array<L | undefined>(count).fill(undefined);
  }

  abstract exchange(sends: readonly Outgoing[], receives: readonly Incoming[]): void;
  protected abstract connect(peer: number): L;
  /** Has the run ended. Throwing would let the program catch the error and go on with wrong data. */
  protected abstract halt(stray: Stray): never;

  begin(call: Call, group: Members): void {
    this.ledger.begin(call, group);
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

  protected open(sends: readonly Outgoing[], receives: readonly Incoming[]): void {
    for (let k = 0; k < sends.length; k++) {
      const { peer, bytes } = sends[k], link = (this.links[peer] ??= this.connect(peer));
      link.sends++;
      link.sending = true;
      link.sentBytes = 0;
      this.traffic.bytes += bytes.length;
    }
    for (let k = 0; k < receives.length; k++) {
      const { peer } = receives[k], link = (this.links[peer] ??= this.connect(peer));
      link.receives++;
      link.receiving = true;
      link.receivedBytes = 0;
    }
    this.traffic.messages += sends.length;
    this.unfinished = sends.length + receives.length;
  }

  /** Gives each unfinished message one step. Says whether any took it. */
  protected advance(sends: readonly Outgoing[], receives: readonly Incoming[]): boolean {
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

  private linkStates(): LinkState[] {
    return this.links.filter(link => link !== undefined).map(({ peer, sends, receives, sending, receiving }) => ({ peer, sends, receives, sending, receiving }));
  }
}
