// Joins a value from each member of a group in about log2(size) steps, by recursive doubling.
import type { Group } from "../model/group";
import { world } from "../model/world";
import type { Incoming, Outgoing } from "../transport/transport";
import { NO_BYTES, bytesOf } from "./move/memory";

/** The most numbers that `joinSmall` joins. */
export const SMALL_WIDTH = 4;
/** The partial result that `joinSmall` joins, with room for the rider. */
export const partial = new Float64Array(SMALL_WIDTH + 1);
const arrived = new Float64Array(SMALL_WIDTH + 1);

interface Messages {
  readonly sends: readonly Outgoing[];
  readonly receives: readonly Incoming[];
}

/** Members past a power of two hand their value to a partner first, and are told the result last. */
type Role = "swap" | "give" | "take" | "tell" | "learn";

class Step {
  /** By how many numbers of `partial` they carry. */
  readonly small: Messages[] = [];
  readonly merges: boolean;

  constructor(
    private readonly peer: number,
    readonly role: Role,
  ) {
    for (let width = 0; width <= partial.length; width++)
      this.small.push(
        this.messages(bytesOf(partial, 0, width), bytesOf(role === "learn" ? partial : arrived, 0, width)),
      );
    this.merges = role === "swap" || role === "take";
  }

  messages(sent: Uint8Array, received: Uint8Array | undefined): Messages {
    const { peer, role } = this;
    return {
      sends: role === "take" || role === "learn" ? [] : [{ peer, bytes: sent }],
      receives: role === "give" || role === "tell" ? [] : [{ peer, bytes: received }],
    };
  }
}

function planSteps(group: Group): Step[] {
  const size = group.size();
  const rank = group.ownRank;
  const core = 2 ** (31 - Math.clz32(size));
  const step = (partner: number, role: Role): Step => new Step(group.processAt(partner), role);
  if (rank >= core) return [step(rank - core, "give"), step(rank - core, "learn")];
  const swaps: Step[] = [];
  for (let bit = 1; bit < core; bit *= 2) swaps.push(step(rank ^ bit, "swap"));
  return rank + core < size ? [step(rank + core, "take"), ...swaps, step(rank + core, "tell")] : swaps;
}

const planned = new WeakMap<Group, Step[]>();
let lastGroup: Group | undefined;
let lastSteps: Step[] = [];

export function stepsOf(group: Group): Step[] {
  if (group !== lastGroup) {
    if (!planned.has(group)) planned.set(group, planSteps(group));
    [lastGroup, lastSteps] = [group, planned.get(group)!];
  }
  return lastSteps;
}

/** Returns once every member has called it. */
export function synchronize(group: Group): void {
  const steps = stepsOf(group);
  for (let k = 0; k < steps.length; k++) world.transport.exchange(steps[k].small[0].sends, steps[k].small[0].receives);
}

export interface Merger {
  /** Folds `other` into `state`, both from `at`. The bits must not depend on which is which. */
  merge(state: Float64Array, other: Float64Array, at: number): void;
}

/** Leaves in the first `width` numbers of `partial` the merger of every member's. Allocates nothing. */
export function joinSmall(group: Group, merger: Merger, width: number): void {
  const steps = stepsOf(group);
  if (rider.waiting) return joinWithRider(steps, merger, width);
  for (let k = 0; k < steps.length; k++) {
    const step = steps[k];
    const { sends, receives } = step.small[width];
    world.transport.exchange(sends, receives);
    if (step.merges) merger.merge(partial, arrived, 0);
  }
}

/** A flag that the next `joinSmall` also joins, by "or", so that it costs no messages of its own. */
export const rider = {
  waiting: false,
  raised: false,

  board(raised: boolean): void {
    this.waiting = true;
    this.raised = raised;
  },

  /** Whether any member raised it. It travels alone if no `joinSmall` has taken it. */
  alight(group: Group): boolean {
    if (this.waiting) joinWithRider(stepsOf(group), { merge: () => undefined }, 0);
    return this.raised;
  },
};

function joinWithRider(steps: readonly Step[], merger: Merger, width: number): void {
  const displaced = partial[width];
  rider.waiting = false;
  for (let k = 0; k < steps.length; k++) {
    const step = steps[k];
    const { sends, receives } = step.small[width + 1];
    partial[width] = rider.raised ? 1 : 0;
    world.transport.exchange(sends, receives);
    rider.raised ||= (step.merges ? arrived : partial)[width] === 1;
    if (step.merges) merger.merge(partial, arrived, 0);
  }
  partial[width] = displaced;
}

export interface Codec<Value> {
  encode(value: Value): Uint8Array;
  decode(bytes: Uint8Array): Value;
}

/** The merger of every member's value, of any size. `merge` must be commutative. */
export function join<Value>(
  group: Group,
  value: Value,
  codec: Codec<Value>,
  merge: (own: Value, other: Value) => Value,
): Value {
  for (const step of stepsOf(group)) {
    const { sends, receives } = step.messages(
      step.role === "take" || step.role === "learn" ? NO_BYTES : codec.encode(value),
      undefined,
    );
    world.transport.exchange(sends, receives);
    if (receives.length === 0) continue;
    const other = codec.decode(receives[0].bytes!);
    value = step.merges ? merge(value, other) : other;
  }
  return value;
}
