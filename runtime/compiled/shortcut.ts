// What a nest and its shortcuts say to each other. `runtime/shortcut` makes them, where code may be made from text.
import type { Chainer } from "./chainer";
import type { Links } from "./description";
import type { LoadedKernel } from "./kernel";
import type { Marked } from "./traits";
import type { Candidate } from "./variants";

/** A variant gets a shortcut after this many entries, which have by then cost about as much as making it does. */
export const shortcuts = { after: 64 };

/** An entry whose kernel has run, and has left more to do. Without a status, it had no locations. */
export interface Unfinished {
  readonly candidate: Candidate;
  readonly status: number | undefined;
  readonly inputs: readonly unknown[];
}

/** Takes the operands of the outermost call. Returns undefined, having done nothing, for an entry that must go the general way. */
export type Shortcut = (operands: readonly unknown[], links: Links | undefined) => "done" | Unfinished | undefined;

export interface ShortcutRequest {
  readonly candidate: Candidate;
  readonly kernel: LoadedKernel;
  readonly chainer: Chainer;
  /** The number of headers. */
  readonly depth: number;
  readonly isAt: boolean;
  /** For a body that is written in the call. */
  readonly describeBody: ((links: Links | undefined) => Marked) | undefined;
  /** That of another variant, for entries that fail this one's guard. */
  readonly next: Shortcut | undefined;
}
