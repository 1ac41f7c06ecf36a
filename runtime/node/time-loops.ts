// Gives each time loop of the program what it needs to run natively.
import { LONGEST_MESSAGE } from "../collectives/move/transfer";
import type { TimeLoopSite } from "../compiled/site";
import type { Native } from "../compiled/toolchain";
import { heap } from "../memory/heap";
import { world } from "../model/world";
import type { Carrier } from "../native/transfers/carrier";
import type { Driver } from "../turns/driver";
import { TimeLoop } from "../turns/time-loop";
import type { TurnTools } from "../turns/time-loop";
import { nativeTier, onceRepaid } from "./native-tier";
import type { NativeBundle } from "./native-tier";
import { carrierOf, hasCarrier, heapOrigin } from "./transfers";

const carrierIn = (bundle: NativeBundle, native: Native): Carrier =>
  world.transport.count === 1 ? bundle.NO_CARRIER : carrierOf(world.transport, bundle, native);

let driverAfter: ((work: number) => Driver | undefined) | undefined;

const TOOLS: TurnTools = {
  policy() {
    const { transport } = world;
    const setting = process.env.HPTS_TIER;
    if ((setting && setting !== "native") || (transport.count > 1 && !hasCarrier(transport))) return undefined;
    const native = nativeTier.open();
    return typeof native === "string" || heap() === undefined ? undefined : { native, waits: setting === "native" };
  },

  driver() {
    driverAfter ??= onceRepaid(nativeTier, {
      repaysLoading: 0,
      repaysOpening: 0,
      source: (bundle, native) => bundle.driverSource(carrierIn(bundle, native), LONGEST_MESSAGE),
      bind(bundle, native, run) {
        const { Table, isShort } = bundle;
        return { run, native, carrier: carrierIn(bundle, native), origin: heapOrigin(native), Table, isShort };
      },
    });
    return driverAfter(0);
  },
};

const loops = new WeakMap<() => TimeLoopSite, TimeLoop>();

/** Called on each entry to the loop. */
export function enterTimeLoop(describe: () => TimeLoopSite): TimeLoop {
  let loop = loops.get(describe);
  if (loop === undefined) loops.set(describe, (loop = new TimeLoop(describe(), TOOLS)));
  return loop.enter();
}
