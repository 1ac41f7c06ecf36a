import type { Transport } from "../transport/transport";
import type { Group } from "./group";

/** This process's place in the run. `joinWorld` fills it in before any program code runs. */
interface World {
  transport: Transport;
  /** Every process of the run. */
  all: Group;
  active: Group;
  /** Whether the innermost construct that changed the active group is an `at` or `overall`, not an `on`. */
  atLocation: boolean;
}

export const world: World = { transport: undefined!, all: undefined!, active: undefined!, atLocation: false };

export function activeGroup(): Group {
  return world.active;
}

export function processId(): number {
  return world.transport.id;
}

export function processCount(): number {
  return world.transport.count;
}
