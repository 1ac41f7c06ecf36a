import { now } from "../../clock";
import { LinkedTransport } from "../linked-transport";
import type { Snapshot, Stray } from "../snapshot";
import type { Call, Incoming, Members, Outgoing, Postponement } from "../transport";
import { Channel } from "./channel";
import { Mailboxes } from "./mailboxes";
import { LONG_WAIT } from "./spin";

/** Polls between looks at the clock: most waits between threads in step end within them. */
const QUICK_POLLS = 4;
/** Looks at one word that follow a poll. */
const LOOKS = 8;
/** How long to poll before sleeping. Waking a thread is slow, and may put it on the core of the one that woke it. */
const SPIN_MS = 2;
/** After this many fruitless spins in a row the cores are taken to be busy, and a spin is tried only once in RETRY_MS. */
const MISSES = 3;
const RETRY_MS = 24;
/** A wait this long is reported, so that a deadlock can be found. */
const PATIENCE_MS = 100;

const NO_SENDS: readonly Outgoing[] = [];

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
  readonly mailboxes: Mailboxes;
  readonly spin: boolean;
  private readonly eagerLooks: number;
  private readonly doorbell: number;
  private misses = 0;
  private lastSpin = -Infinity;
  // The state of the current wait.
  private spinning = false;
  private armed = false;
  private reported = false;

  constructor(
    { id, count, mailboxes, spin }: ThreadOptions,
    private watcher: Watcher,
  ) {
    super(id, count, spin ? QUICK_POLLS : 1);
    this.spin = spin;
    this.eagerLooks = spin ? LONG_WAIT : 0;
    this.mailboxes = new Mailboxes(mailboxes, count);
    this.doorbell = this.mailboxes.doorbell(id);
  }

  /** Forgets all calls and messages. Every process must do so, once the mailboxes have been cleared. */
  restart(watcher: Watcher): void {
    this.watcher = watcher;
    this.resume();
    this.forget();
  }

  override begin(call: Call, group: Members, postponed?: Postponement): void {
    if (postponed === undefined) this.watcher.checkpoint?.();
    this.ledger.begin(call, group, postponed);
  }

  /** Most messages are one packet, and come at once. Only the others need the bookkeeping of the general way. */
  override exchange(sends: readonly Outgoing[], receives: readonly Incoming[]): void {
    const { links, traffic } = this;
    const sendCount = sends.length;
    const receiveCount = receives.length;
    let sent = 0;
    for (; sent < sendCount; sent++) {
      const { peer, bytes } = sends[sent];
      if (links[peer]?.sendWhole(bytes) !== true) break;
      traffic.bytes += bytes.length;
    }
    traffic.messages += sent;
    if (sent < sendCount) return super.exchange(sends.slice(sent), receives);
    for (let k = 0; k < receiveCount; k++) {
      const message = receives[k];
      if (links[message.peer]?.receiveWhole(message, this.eagerLooks) !== true)
        return super.exchange(NO_SENDS, k === 0 ? receives : receives.slice(k));
    }
  }

  checkpoint(): void {
    this.watcher.checkpoint?.();
  }

  protected connect(peer: number): Channel {
    return new Channel(this.mailboxes, this.id, peer, this.ledger);
  }

  protected override linger(receives: readonly Incoming[]): void {
    for (let k = 0; k < receives.length; k++) {
      const link = this.links[receives[k].peer]!;
      if (link.receiving) return link.watch(LOOKS);
    }
  }

  protected idle(rounds: number): void {
    if (rounds === 0) {
      this.spinning = this.spin && (++this.misses <= MISSES || this.waitStart - this.lastSpin > RETRY_MS);
      if (this.spinning) this.lastSpin = this.waitStart;
    }
    if (this.spinning) this.spinning = now() - this.waitStart < SPIN_MS;
    else this.sleep();
  }

  protected resume(): void {
    if (this.spinning) this.misses = 0;
    else Atomics.store(this.mailboxes.words, this.doorbell, 0);
    this.armed = this.reported = false;
    this.polls = this.spin ? QUICK_POLLS : 1;
  }

  /** Takes turns at setting the doorbell and sleeping: a peer that acts after it is set rings, and the poll between sees the rest. */
  private sleep(): void {
    const { words } = this.mailboxes;
    this.polls = 1;
    this.armed = !this.armed;
    if (this.armed) return void Atomics.store(words, this.doorbell, 1);
    this.watcher.checkpoint?.();
    if (Atomics.wait(words, this.doorbell, 1, this.reported ? Infinity : PATIENCE_MS) !== "timed-out") return;
    this.report();
    this.reported = true;
  }

  private report(stray?: Stray): void {
    this.watcher.report(this.waiting(this.watcher.place(), stray));
  }

  protected halt(stray: Stray): never {
    this.report(stray);
    const {
      mailboxes: { words },
      doorbell,
    } = this;
    for (;;) {
      Atomics.store(words, doorbell, 1);
      this.watcher.checkpoint?.();
      Atomics.wait(words, doorbell, 1);
    }
  }
}
