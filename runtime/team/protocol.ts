import type { Snapshot } from "../transport/snapshot";
import type { Offer } from "./frames/reel";
import type { Thrown } from "./remote-error";

export interface CallTask {
  readonly kind: "call";
  readonly name: string;
  readonly args: readonly unknown[];
  /** How much of the arguments was copied to shared memory. */
  readonly sharedBytes: number;
  /** Whether anyone takes its frames. */
  readonly watched: boolean;
}

export type Task = { readonly kind: "load" } | CallTask;

/**
 * From the application to a member. "restart" follows an abandoned task; "explain" asks an idle member for a snapshot;
 * "abandon" stands in for the shared word where memory cannot be shared.
 */
export type Order = Task | { readonly kind: "restart" } | { readonly kind: "explain" } | { readonly kind: "abandon" };

/** From a member to the application. Both number the tasks from 1. */
export type Reply =
  | { readonly kind: "done"; readonly value: unknown; readonly balance: number }
  | { readonly kind: "failed"; readonly thrown: Thrown }
  | { readonly kind: "progress"; readonly value: unknown }
  | { readonly kind: "frame"; readonly offer: Offer }
  | { readonly kind: "snapshot"; readonly snapshot: Snapshot; readonly task: number };
