/** A set of processes, in rank order. */
export interface Members {
  /** Equal on all processes for the same set, whatever its order or the grid that it came from. */
  readonly membersKey: number;
  size(): number;
  processAt(rank: number): number;
  /** -1 for a process that is not a member. */
  rankOf(process: number): number;
}

/** One kind of collective call, as all its callers must agree on it. */
export interface Call {
  /** Such as `remap([4, 4] float64)`. */
  readonly text: string;
  /** A 32-bit hash of everything that must agree: name, shapes, dtypes, layouts and options. */
  readonly hash: number;
}

export interface Outgoing {
  readonly peer: number;
  readonly bytes: Uint8Array;
}

export interface Incoming {
  readonly peer: number;
  /** Filled exactly. Left undefined, it is set to a new buffer of whatever length the peer sent. */
  bytes: Uint8Array | undefined;
}

/** Running totals for this process. */
export interface Traffic {
  messages: number;
  bytes: number;
  waitMs: number;
}

/** Of a collective that runs in a chain, later than the program called it. */
export interface Postponement {
  /** Gives the place of the call. */
  readonly place: (() => string | undefined) | undefined;
  /** Set when a message comes from a peer that has not put it off. */
  isAlone: boolean;
}

/** Moves bytes between the processes of a run, and notices when they disagree. */
export interface Transport {
  readonly id: number;
  readonly count: number;
  readonly traffic: Traffic;
  /** Every process of `group` calls this once at the start of each collective, even one that sends nothing. */
  begin(call: Call, group: Members, postponed?: Postponement): void;
  /** Throws if the run has been given up, as `begin` does unless the collective was put off. */
  checkpoint?(): void;
  /**
   * One step of the current collective: makes progress on all the messages together, so their order cannot deadlock.
   * Returns when every buffer is filled or free for reuse. At most one message each way per peer, and none to this
   * process. Messages between two processes arrive in order, and may be empty.
   */
  exchange(sends: readonly Outgoing[], receives: readonly Incoming[]): void;
}
