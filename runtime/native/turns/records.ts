// The records that drive a time loop's turns, for JavaScript to write and C to read. Every field is a double, addresses too.

export const FIELDS = {
  Run: [
    // The kernel's area, its entry point and frame, and a copy of the area as it was at the last return.
    ...(["heap", "entry", "frame", "stash", "resultsCell"] as const),
    // A list of the addresses of `Phase`s, and the one whose turn it is.
    ...(["phases", "phaseCount", "phase"] as const),
    // The outputs of the last whole turn, and its phase.
    ...(["settled", "outputCount", "settledPhase", "carries", "carryCount"] as const),
    ...(["turnsDone", "turnsLeft"] as const),
    // The kernel's last status, which is 0 between turns; how far its collective has come, and what that gives.
    ...(["status", "leg", "answer"] as const),
    // The collective under way: its place among the routes, the status of its last leg, and that leg's bytes.
    ...(["key", "legStatus", "to", "from", "bytes"] as const),
    // An element on its way, as `broadcast` sends it.
    ...(["has", "element", "unused", "otherHas", "otherElement", "otherUnused"] as const),
    ...(["log", "longestMessage"] as const),
  ],
  /** `collectives` lists, by status, the address of a `Collective`, or 0 for JavaScript. */
  Phase: ["image", "bytes", "collectives"],
  /** `cell` takes the output `result`, if that is as the guard requires. */
  Carry: ["result", "cell", "isBounded", "low", "high", "isSingle"],
  /** `routes` lists the address of a `Route`, or 0 for JavaScript, by the owners of the two views. */
  Collective: ["kind", "size", "isFloat", "to", "from", "routes"],
  /** An array's own place in the heap, and the subscripts of a section of it. `owners` is how many the section can have. */
  View: ["address", "subscripts", "count", "owners"],
  /**
   * Bounds are in the area at their `…Cell`, or are constants where that is negative. `step` is 0 for an index.
   * The rest is from the axis, whose format deals out blocks of `block` in turn.
   */
  Subscript: [
    ...(["firstCell", "first", "lastCell", "last", "step"] as const),
    ...(["base", "rangeStep", "block", "processes", "origin", "spacing", "stride"] as const),
  ],
  /** `legs` lists the addresses of transfers' tables. `holds` and `keeps` say whether this process has the source, and the destination. */
  Route: ["id", "hash", "holds", "keeps", "legs", "legCount"],
  /** For the ledger: the last stamp, and how many calls have begun. A ring of the latest follows it. */
  Log: ["stamp", "begun"],
  /** `stamp` is the one before it. */
  Begun: ["route", "count", "stamp"],
} as const;

export type RecordName = keyof typeof FIELDS;
export type Fields<Name extends RecordName> = Readonly<Record<(typeof FIELDS)[Name][number], number>>;

/** The position of each field. */
export const positionsIn = <Name extends RecordName>(name: Name): Fields<Name> =>
  Object.fromEntries(FIELDS[name].map((field, position) => [field, position])) as Fields<Name>;

export enum Kind {
  /** One transfer, the same each time. */
  fixed,
  /** `remap` of one sequential line. */
  line,
  /** `broadcast` of one element. */
  element,
}

/** Why the driver has returned. */
export enum Stop {
  /** No turns are left, or the next would not pass the guard. */
  between,
  /** The kernel's status is one for JavaScript. */
  kernel,
  /** The leg before `leg` is unfinished. */
  leg,
}

/** The values of `leg` before a collective has begun, and once JavaScript has made it. */
export const NOT_BEGUN = -1;
export const ANSWERED = -2;
/** As many calls as the ledger remembers. A power of two. */
export const LOG_LENGTH = 256;
