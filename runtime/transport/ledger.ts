import { hashInteger } from "../hash";
import type { History, LinkState, Snapshot, Stray } from "./snapshot";
import type { Call, Members, Postponement } from "./transport";

/** How many calls of each group are remembered. A power of two. */
const DEPTH = 256;

/** The collectives begun on one set of processes. */
class Sequence {
  readonly key: number;
  readonly members: number[];
  readonly stamps = new Int32Array(DEPTH);
  readonly hashes = new Int32Array(DEPTH);
  readonly texts = new Array<string>(DEPTH).fill("");
  stamp: number;
  count = 0;

  constructor(group: Members) {
    this.stamp = this.key = group.membersKey;
    this.members = Array.from({ length: group.size() }, (_, rank) => group.processAt(rank)).sort((a, b) => a - b);
  }
}

/**
 * Records this process's collectives, and folds each group's into a stamp that its messages carry. Equal stamps mean
 * equal histories, so one comparison also checks the earlier calls that sent nothing.
 */
export class Ledger {
  /** Of the current collective. */
  stamp = 0;
  hash = 0;
  text = "";
  postponed: Postponement | undefined = undefined;
  private current: Sequence | undefined;
  private readonly sequences = new Map<number, Sequence>();

  constructor(
    private readonly id: number,
    private readonly count: number,
  ) {}

  begin(call: Call, group: Members, postponed?: Postponement): void {
    this.postponed = postponed;
    const key = group.membersKey;
    const sequence = this.current !== undefined && this.current.key === key ? this.current : this.enter(key, group);
    const slot = sequence.count++ & (DEPTH - 1);
    sequence.hashes[slot] = this.hash = call.hash | 0;
    sequence.texts[slot] = this.text = call.text;
    sequence.stamps[slot] = sequence.stamp = this.stamp = hashInteger(this.hash, sequence.stamp);
  }

  /** The stamp that the group's next call will be chained on. */
  stampOf(group: Members): number {
    return this.enter(group.membersKey, group).stamp;
  }

  /** Counts calls that native code has made, too long ago to be remembered. `stamp` is that of the last. */
  skip(group: Members, calls: number, stamp: number): void {
    const sequence = this.enter(group.membersKey, group);
    sequence.count += calls;
    sequence.stamp = stamp;
  }

  private enter(key: number, group: Members): Sequence {
    if (!this.sequences.has(key)) this.sequences.set(key, new Sequence(group));
    return (this.current = this.sequences.get(key)!);
  }

  /** Summed over all processes modulo 2^32, this is 0 when the members of every group have the same history. */
  balance(): number {
    let sum = 0;
    for (const { members, stamp } of this.sequences.values()) {
      const next = members[(members.indexOf(this.id) + 1) % members.length];
      sum = (sum + hashInteger(this.id, stamp) - hashInteger(next, stamp)) | 0;
    }
    return sum;
  }

  waiting(links: readonly LinkState[], place: string | undefined, stray?: Stray): Snapshot {
    return {
      ...this.stopped("ended", links),
      state: "waiting",
      waitsIn: { text: this.text, key: this.current!.key, place: this.postponed?.place?.() ?? place },
      stray,
    };
  }

  stopped(state: "ended" | "failed", links: readonly LinkState[]): Snapshot {
    const texts: Record<number, string> = {};
    const histories = [...this.sequences.values()].map((sequence): History => {
      const { key, members, count } = sequence;
      const kept = Math.min(count, DEPTH);
      const recent = Array.from({ length: kept }, (_, k) => {
        const slot = (count - kept + k) & (DEPTH - 1);
        texts[sequence.hashes[slot]] = sequence.texts[slot];
        return [sequence.stamps[slot], sequence.hashes[slot]] as const;
      });
      return { key, members: members.length === this.count ? undefined : members, count, recent };
    });
    return { process: this.id, state, histories, texts, links };
  }
}
