/** The collectives that one process has begun on one set of processes. */
export interface History {
  readonly key: number;
  /** Absent when they are all the processes of the run. */
  readonly members: readonly number[] | undefined;
  readonly count: number;
  /** The latest calls, oldest first. A stamp covers its call and all before it. */
  readonly recent: readonly (readonly [stamp: number, hash: number])[];
}

/** How many messages a process has started to send to a peer and to receive from it, and whether the last is unfinished. */
export interface LinkState {
  readonly peer: number;
  readonly sends: number;
  readonly receives: number;
  readonly sending: boolean;
  readonly receiving: boolean;
}

/** A message that belongs to another call than the one that received it. */
export interface Stray {
  readonly peer: number;
  readonly hash: number;
  /** Absent when the sender had named the call before. */
  readonly text?: string;
}

/** Where a process stands. It tells this when it stops, and when it has waited for long. Plain data. */
export interface Snapshot {
  readonly process: number;
  readonly state: "waiting" | "ended" | "failed";
  readonly histories: readonly History[];
  /** The text of each recent call, by its hash. */
  readonly texts: Readonly<Record<number, string>>;
  readonly links: readonly LinkState[];
  /** The call that it waits in, its group's key, and its place in the program. */
  readonly waitsIn?: { readonly text: string; readonly key: number; readonly place: string | undefined };
  readonly stray?: Stray;
}
