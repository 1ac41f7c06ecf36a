import { Ledger } from "../ledger";
import { linkStates } from "../link";
import type { Snapshot, Stray } from "../snapshot";
import type { Call, Incoming, Members, Outgoing, Traffic, Transport } from "../transport";
import { Channel } from "./channel";
import { Mailboxes } from "./mailboxes";

/** Polls before the clock is first read: most waits between threads in step end within them. */
const QUICK_POLLS = 100;
/** How long to poll before sleeping. Waking a thread takes tens of microseconds. */
const SPIN_MS = 0.25;
/** After this many fruitless spins in a row the cores are taken to be busy, and only one wait in RETRY spins. */
const MISSES = 4, RETRY = 32;
/** A wait this long is reported, so that a deadlock can be found. */
const PATIENCE_MS = 100;

export interface ThreadOptions {
  readonly id: number;
  readonly count: number;
  readonly mailboxes: SharedArrayBuffer;
  /** Whether each process has a core, without which polling only delays the thread that is awaited. */
  readonly spin: boolean;
}

/** Whoever watches the run. */
export interface Watcher {
  report(snapshot: Snapshot): void;
  /** The line of the program that is running. */
  place(): string | undefined;
}

/** Worker threads of one process, which talk through shared memory. */
export class ThreadTransport implements Transport {
  readonly id: number;
  readonly count: number;
  readonly traffic: Traffic = { messages: 0, bytes: 0, waitMs: 0 };
  private readonly ledger: Ledger;
  private readonly mailboxes: Mailboxes;
  private readonly channels: (Channel | undefined)[];
  private readonly spin: boolean;
  private unfinished = 0;
  private misses = 0;

  constructor({ id, count, mailboxes, spin }: ThreadOptions, private readonly watcher: Watcher) {
    this.id = id;
    this.count = count;
    this.spin = spin;
    this.ledger = new Ledger(id, count);
    this.mailboxes = new Mailboxes(mailboxes, count);
    this.channels = new Array<Channel | undefined>(count).fill(undefined);
  }

  begin(call: Call, group: Members): void {
    this.ledger.begin(call, group);
  }

  exchange(sends: readonly Outgoing[], receives: readonly Incoming[]): void {
    for (let k = 0; k < sends.length; k++) {
      const channel = this.channel(sends[k].peer);
      channel.sends++;
      channel.sending = true;
      channel.sentBytes = 0;
      this.traffic.bytes += sends[k].bytes.length;
    }
    for (let k = 0; k < receives.length; k++) {
      const channel = this.channel(receives[k].peer);
      channel.receives++;
      channel.receiving = true;
      channel.receivedBytes = 0;
    }
    this.traffic.messages += sends.length;
    this.unfinished = sends.length + receives.length;
    for (let idle = 0; this.unfinished > 0; ) {
      if (this.advance(sends, receives)) idle = 0;
      else if (!this.spin || ++idle > QUICK_POLLS) this.wait(sends, receives);
    }
  }

  stopped(state: "ended" | "failed"): Snapshot {
    return this.ledger.stopped(state, linkStates(this.channels));
  }

  private channel(peer: number): Channel {
    return (this.channels[peer] ??= new Channel(this.mailboxes, this.id, peer, this.ledger));
  }

  /** Moves at most one packet of each message. Says whether any moved. */
  private advance(sends: readonly Outgoing[], receives: readonly Incoming[]): boolean {
    let moved = false;
    for (let k = 0; k < sends.length; k++) {
      const channel = this.channels[sends[k].peer]!;
      if (!channel.sending || !channel.trySend(sends[k].bytes)) continue;
      moved = true;
      if (!channel.sending) this.unfinished--;
    }
    for (let k = 0; k < receives.length; k++) {
      const channel = this.channels[receives[k].peer]!;
      if (!channel.receiving) continue;
      if (channel.tryReceive(receives[k])) {
        moved = true;
        if (!channel.receiving) this.unfinished--;
      } else if (channel.stray !== undefined) this.halt(channel.stray);
    }
    return moved;
  }

  /** Returns once a packet has moved. */
  private wait(sends: readonly Outgoing[], receives: readonly Incoming[]): void {
    const start = performance.now();
    if (!this.poll(sends, receives, start)) this.sleep(sends, receives);
    this.traffic.waitMs += performance.now() - start;
  }

  private poll(sends: readonly Outgoing[], receives: readonly Incoming[], start: number): boolean {
    if (!this.spin || (++this.misses > MISSES && this.misses % RETRY !== 0)) return false;
    do {
      for (let polls = 0; polls < QUICK_POLLS; polls++) {
        if (!this.advance(sends, receives)) continue;
        this.misses = 0;
        return true;
      }
    } while (performance.now() - start < SPIN_MS);
    return false;
  }

  private sleep(sends: readonly Outgoing[], receives: readonly Incoming[]): void {
    const { words } = this.mailboxes, doorbell = this.mailboxes.doorbell(this.id);
    for (let patience = PATIENCE_MS; ; ) {
      // A peer that acts after this store rings; what one did before it, the look below sees.
      Atomics.store(words, doorbell, 1);
      if (this.advance(sends, receives)) break;
      if (Atomics.wait(words, doorbell, 1, patience) !== "timed-out") continue;
      this.report();
      patience = Infinity;
    }
    Atomics.store(words, doorbell, 0);
  }

  private report(stray?: Stray): void {
    this.watcher.report(this.ledger.waiting(linkStates(this.channels), this.watcher.place(), stray));
  }

  /** The watcher ends the run. Throwing would let the program catch the error and go on with wrong data. */
  private halt(stray: Stray): never {
    this.report(stray);
    for (;;) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
  }
}
