import { runErrors } from "../errors/run";
import { SoloTransport } from "../transport/solo";
import type { Transport } from "../transport/transport";
import { findLauncher } from "./launcher";
import { joinMpi } from "./rank";
import { findSeat, joinPool } from "./worker";

/** Raise this when copies of hpts can no longer share a `Membership`. */
const PROTOCOL = 1;
const KEY = Symbol.for("hpts.membership");

/** This thread's place in its run. The first copy of hpts to load makes it, and any other copy shares it. */
interface Membership {
  readonly protocol: number;
  readonly directory: string;
  readonly transport: Transport;
}

export function joinRun(): Membership {
  const globals = globalThis as { [KEY]?: Membership };
  const membership = (globals[KEY] ??= { protocol: PROTOCOL, directory: __dirname, transport: connect() });
  if (membership.protocol !== PROTOCOL) throw runErrors.OTHER_COPY({ loaded: __dirname, running: membership.directory });
  return membership;
}

function connect(): Transport {
  const seat = findSeat();
  if (seat !== undefined) return joinPool(seat);
  const launcher = findLauncher();
  return launcher === undefined ? new SoloTransport() : joinMpi(launcher);
}
