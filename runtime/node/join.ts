import { runErrors } from "../errors/run";
import { Profiler } from "../profile/profiler";
import { reportProfile } from "../profile/report";
import { SoloTransport } from "../transport/solo";
import type { Transport } from "../transport/transport";
import { watchEnding } from "./ending";
import { findLauncher } from "./launcher";
import { joinMpi } from "./rank";
import { callerPosition, mapPositions, positionOfCallTo } from "./stacks";
import { findSeat, joinPool } from "./worker";

/** Raise this when copies of hpts can no longer share a `Membership`. */
const PROTOCOL = 1;
const KEY = Symbol.for("hpts.membership");

/** This thread's place in its run. The first copy of hpts to load makes it, and any other copy shares it. */
interface Membership {
  readonly protocol: number;
  readonly directory: string;
  readonly transport: Transport;
  readonly profiler: Profiler | undefined;
}

export function joinRun(): Membership {
  const globals = globalThis as { [KEY]?: Membership };
  const membership = (globals[KEY] ??= join());
  if (membership.protocol !== PROTOCOL)
    throw runErrors.OTHER_COPY({ loaded: directory(), running: membership.directory });
  return membership;
}

const directory = (): string => (typeof __dirname === "string" ? __dirname : "a bundle");

function join(): Membership {
  const profiling = process.env.HPTS_PROFILE === "1";
  // Watchers are called in the order they were added, and the report needs the transport still open.
  if (profiling) watchEnding(0, { ended: () => reportProfile(profiler!.rows()), failed: () => undefined });
  const transport = connect();
  const profiler = profiling ? new Profiler(transport, { callerPosition, mapPositions, positionOfCallTo }) : undefined;
  return { protocol: PROTOCOL, directory: directory(), transport, profiler };
}

function connect(): Transport {
  const seat = findSeat();
  if (seat !== undefined) return joinPool(seat);
  const launcher = findLauncher();
  return launcher === undefined ? new SoloTransport() : joinMpi(launcher);
}
