// Decides when the collectives change over to native code.
import type { Routines } from "../host";
import { heap } from "../memory/heap";
import { observers } from "../observe/observer";
import { onceRepaid } from "./native-tier";
import type { NativeTier } from "./native-tier";

/** A call of native code costs more than one of WebAssembly. */
const FEWEST_ELEMENTS = 256;

export function routinesOf(tier: NativeTier): (elements: number) => Routines | undefined {
  const routinesAfter = onceRepaid(tier, {
    repaysLoading: 1 << 20,
    repaysOpening: 1 << 25,
    source: ({ routinesSource }, { vectorBytes }) => routinesSource(vectorBytes),
    bind({ Routine, bindRoutines }, native, run) {
      const cells = new Float64Array(heap()!.buffer, 0, 11);
      const { routine } = observers;
      const watched = routine && ((origin: number) => (routine(Routine[cells[0]]), run(origin)));
      return bindRoutines(watched ?? run, cells, native.addressOf(cells));
    },
  });
  return elements => (elements < FEWEST_ELEMENTS ? undefined : routinesAfter(elements));
}
