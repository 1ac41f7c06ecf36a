import type { Link } from "../../transport/link";
import type { LinkedTransport } from "../../transport/linked-transport";

/** How native code moves a short message on one kind of transport, by the same steps as its links. */
export interface Carrier<L extends Link = Link> {
  /** Undefined for a process that is alone. */
  readonly transport: LinkedTransport<L> | undefined;
  /**
   * C for the types `Shared` and `End`, `payload_of`, and the steps of a message. `next_out` and `next_in` give a header,
   * or 0 if there is none yet. `post` and `release` say whether the peer must be woken. `goes_on` passes a moment, and says whether any polls are left.
   */
  readonly source: string;
  /** C for `int move_long(Table *table)`, which is as `run` for a table with messages longer than `longest`. It may decline. */
  readonly longSource: string;
  /** The bytes of the longest message that `run` takes, and of the longest that is worth a table. */
  readonly longest: number;
  readonly longestInTable: number;
  /** How often to look for the messages, before JavaScript takes over the wait. */
  readonly polls: number;
  /** The fields of `Shared`, and of the `End` that sends or receives. Each has 64 bits. */
  readonly shared: readonly number[];
  endOf(link: L, sends: boolean): number[];
  /** Follows sends whose answers were not taken. Returns true if an exchange must now leave those sends out. */
  handOver(sends: readonly L[], receives: readonly L[], isPosted: boolean): boolean;
  wake(link: L): void;
}
