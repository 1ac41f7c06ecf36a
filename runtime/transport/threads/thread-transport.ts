import { LinkedTransport } from "../linked-transport";
import type { Snapshot, Stray } from "../snapshot";
import type { Call, Incoming, Members, Outgoing } from "../transport";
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
  /** Called as a collective begins and before each sleep. It may throw, after which the transport needs a `restart`. */
  checkpoint?(): void;
}

/** Worker threads of one process, which talk through shared memory. */
export class ThreadTransport extends LinkedTransport<Channel> {
  private readonly mailboxes: Mailboxes;
  private readonly spin: boolean;
  private misses = 0;

  constructor({ id, count, mailboxes, spin }: ThreadOptions, private watcher: Watcher) {
    super(id, count);
    this.spin = spin;
    this.mailboxes = new Mailboxes(mailboxes, count);
  }

  /** Forgets all calls and messages. Every process must do so, once the mailboxes have been cleared. */
  restart(watcher: Watcher): void {
    this.watcher = watcher;
    this.forget();
  }

  override begin(call: Call, group: Members): void {
    this.watcher.checkpoint?.();
    this.ledger.begin(call, group);
  }

  exchange(sends: readonly Outgoing[], receives: readonly Incoming[]): void {
    this.open(sends, receives);
    for (let idle = 0; this.unfinished > 0; ) {
      if (this.advance(sends, receives)) idle = 0;
      else if (!this.spin || ++idle > QUICK_POLLS) this.wait(sends, receives);
    }
  }

  protected connect(peer: number): Channel {
    return new Channel(this.mailboxes, this.id, peer, this.ledger);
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
      this.watcher.checkpoint?.();
      if (this.advance(sends, receives)) break;
      if (Atomics.wait(words, doorbell, 1, patience) !== "timed-out") continue;
      this.report();
      patience = Infinity;
    }
    Atomics.store(words, doorbell, 0);
  }

  private report(stray?: Stray): void {
    this.watcher.report(this.waiting(this.watcher.place(), stray));
  }

  protected halt(stray: Stray): never {
    this.report(stray);
    const { words } = this.mailboxes, doorbell = this.mailboxes.doorbell(this.id);
    for (;;) {
      Atomics.store(words, doorbell, 1);
      this.watcher.checkpoint?.();
      Atomics.wait(words, doorbell, 1);
    }
  }
}
