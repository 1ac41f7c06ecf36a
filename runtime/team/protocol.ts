import type { Failure } from "../node/failure";
import type { Snapshot } from "../transport/snapshot";

/** What each member gets as `workerData.hptsTeam`. */
export interface Briefing {
  /** The URL of the module whose functions are called. */
  readonly module: string;
  /** One word, which is 1 from when a task is given up until all members have left it. */
  readonly abandoned: Int32Array;
}

export type Task =
  | { readonly kind: "load" }
  /** `sharedBytes` counts the arguments that were copied to shared memory. */
  | { readonly kind: "call"; readonly name: string; readonly args: readonly unknown[]; readonly sharedBytes: number };

/** From the application to a member. "restart" follows an abandoned task; "explain" asks an idle member for a snapshot. */
export type Order = Task | { readonly kind: "restart" } | { readonly kind: "explain" };

/** From a member to the application. Both number the tasks from 1. */
export type Reply =
  | { readonly kind: "done"; readonly value: unknown; readonly balance: number }
  | { readonly kind: "failed"; readonly failure: Failure; readonly fields: object }
  | { readonly kind: "progress"; readonly value: unknown }
  | { readonly kind: "snapshot"; readonly snapshot: Snapshot; readonly task: number };
