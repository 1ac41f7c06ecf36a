// The side of a team that runs on one of Node's worker threads.
import { failureOf } from "../../node/failure";
import { joinRun } from "../../node/join";
import { callerPosition } from "../../node/stacks";
import type { ThreadTransport } from "../../transport/threads/thread-transport";
import { becomeMember } from "../current";
import { Member } from "../member";
import type { Order } from "../protocol";

/** What each member gets as `workerData.hptsTeam`. */
export interface Briefing {
  /** The URL of the module whose functions are called. */
  readonly module: string;
  readonly abandoned: Int32Array;
}

const LOADER = Symbol.for("hpts.loader");
const globals = globalThis as { [LOADER]?: () => Promise<object> };

/** Called by the script that a bundler's plugin makes for a module. */
export function serve(load: () => Promise<object>): void {
  globals[LOADER] = load;
}

/** Does nothing on a thread that no team started. */
export function joinTeam(): void {
  const { workerData, parentPort } = process.getBuiltinModule("node:worker_threads");
  const briefing = (workerData as { hptsTeam?: Briefing } | null)?.hptsTeam;
  if (briefing === undefined) return;
  becomeMember(() => {
    const member = new Member(
      {
        ...briefing,
        load: () => load(briefing.module),
        reply: (reply, transfer) => parentPort!.postMessage(reply, transfer),
        place: callerPosition,
        outline: error => failureOf(error, undefined),
      },
      joinRun().transport as ThreadTransport,
    );
    parentPort!.on("message", (order: Order) => member.obey(order));
    return member;
  });
}

async function load(module: string): Promise<object> {
  const namespace: object | undefined = globals[LOADER] ? undefined : await import(module);
  return globals[LOADER]?.() ?? namespace!;
}
