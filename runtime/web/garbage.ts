// In a browser a weak reference holds its target until the task that made or read it ends. So the arrays that one call
// drops can be found only by a later one.
import { host } from "../host";
import { heap } from "../memory/heap";
import { world } from "../model/world";

const BALLAST_BYTES = 256 << 20;
const MOST_TRIES = 12;

/** Objects that show, once let go, whether there has been a collection. Looking at one keeps it, so each try has its own. */
function newWitnesses(): { held: object[]; refs: WeakRef<object>[] } {
  const held = Array.from({ length: MOST_TRIES }, () => ({}));
  return { held, refs: held.map(witness => new WeakRef(witness)) };
}

let witnesses = newWitnesses();
let hasCollected = false;

/** There is no call for this, but engines collect when buffers grow by much. Untouched, these cost no memory. */
export function collectGarbage(): void {
  // A second collection in one task would find nothing more.
  if (hasCollected) return;
  hasCollected = true;
  queueMicrotask(() => (hasCollected = false));
  const { held, refs } = witnesses;
  held.length = 0;
  try {
    for (const ref of refs) {
      held[0] = new ArrayBuffer(BALLAST_BYTES);
      if (ref.deref() === undefined) break;
    }
  } catch {
    // An engine collects before it refuses.
  }
  witnesses = newWitnesses();
}

let hasWarned = false;

export function warnOfOverflow(bytes: number): void {
  if (hasWarned || world.transport.id !== 0) return;
  hasWarned = true;
  const mib = (size: number): number => Math.ceil(size / 2 ** 20);
  host.warn(
    `hpts: the heap of ${mib(heap()?.buffer.byteLength ?? 0)} MiB has no room for an array of ${mib(bytes)} MiB, ` +
      "so loops over it and later ones run as JavaScript, many times slower. " +
      "In a browser, dropped arrays are not found until the team's next call. " +
      "Declare temporary arrays with `using`, or make shorter calls. " +
      "If all the arrays are in use, raise HPTS_HEAP_MIB in the env option of Team.start().",
  );
}
