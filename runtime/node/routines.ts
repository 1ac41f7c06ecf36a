// Decides when the collectives change over to native code.
import type { Native, NativeKernel } from "../compiled/toolchain";
import type { Routines } from "../host";
import { heap } from "../memory/heap";
import type * as bundle from "../native";
import { observers } from "../observe/observer";

/** WebAssembly takes about as long over this many elements as it takes to load a library, and to open the native tier. */
const REPAYS_LOADING = 1 << 20;
const REPAYS_OPENING = 1 << 25;
/** A call of native code costs more than one of WebAssembly. */
const FEWEST_ELEMENTS = 256;

export interface NativeTier {
  isOpen(): boolean;
  open(): Native | string;
  load(): typeof bundle;
}

export function routinesOf(tier: NativeTier): (elements: number) => Routines | undefined {
  const setting = process.env.HPTS_TIER;
  const waits = setting === "native";
  let isSettled = !waits && Boolean(setting);
  let work = 0;
  let pending: NativeKernel | undefined;
  let routines: Routines | undefined;

  function advance(): void {
    const native = tier.open();
    if (typeof native === "string") return void (isSettled = true);
    const { Routine, routinesSource, bindRoutines } = tier.load();
    const run = (pending ??= native.request(routinesSource(native.vectorBytes), waits)).poll();
    isSettled = run !== undefined;
    if (typeof run !== "function") return;
    const cells = new Float64Array(heap()!.buffer, 0, 11);
    const { routine } = observers;
    const watched = routine && ((origin: number) => (routine(Routine[cells[0]]), run(origin)));
    routines = bindRoutines(watched ?? run, cells, native.addressOf(cells));
  }

  return elements => {
    if (elements < FEWEST_ELEMENTS) return undefined;
    if (!isSettled && (waits || (work += elements) >= (tier.isOpen() ? REPAYS_LOADING : REPAYS_OPENING))) advance();
    return routines;
  };
}
