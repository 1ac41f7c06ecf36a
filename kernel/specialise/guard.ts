import { literalOf } from "../../runtime/compiled/description";
import type { Inspector, Operation, Slot, Step, Trait } from "../../runtime/compiled/variant";

/** Values of these kinds have one slot each, so that two names for one are seen to be the same. */
const HAS_IDENTITY = /^(?:array|typed|view|list|object)\b/;

const UNUSED: Step = { operation: "constant", operands: [], trait: "undefined", pinned: ["undefined"] };

/** Reads the values that a nest is specialised for, and records each reading as a step for later entries to repeat. */
export class GuardBuilder {
  readonly steps: Step[] = [];
  readonly values: unknown[] = [];
  /** The steps that the code relies on. An attempt that is given up takes its own off again. */
  readonly used: Slot[] = [];
  private readonly known = new Map<string, Slot>();
  private readonly identities = new Map<unknown, Slot>();

  constructor(
    readonly inspector: Inspector,
    private readonly wary: boolean,
  ) {}

  given(value: unknown): Slot {
    return this.use(this.add({ operation: "given", operands: [], trait: "" }, value));
  }

  constant(value: unknown): Slot {
    const pinned = literalOf(value);
    return this.remember(pinned.join(), () =>
      this.add({ operation: "constant", operands: [], trait: "", pinned }, value),
    );
  }

  step(operation: Operation, operands: readonly Slot[], detail?: Step["detail"]): Slot {
    const slot = this.remember(`${operation} ${operands} ${JSON.stringify(detail)}`, () => {
      const step: Step = { operation, operands, detail, trait: "" };
      return this.add(step, this.inspector.perform(step, this.values, this.steps));
    });
    return slot;
  }

  /** The first slot that has the same object. */
  canonical(slot: Slot): Slot {
    return this.steps[slot].same ?? slot;
  }

  trait(slot: Slot): Trait {
    return this.steps[slot].trait;
  }

  /** The primitive in a slot, which every entry must then have. */
  pin(slot: Slot): unknown {
    this.steps[this.use(slot)].pinned = literalOf(this.values[slot]);
    return this.values[slot];
  }

  /** As `pin` of a step, for a number that is worth it. The guard does without the step otherwise. */
  pinIf(isWorthIt: (value: number) => boolean, operation: Operation, operands: readonly Slot[]): number | undefined {
    const slot = this.step(operation, operands);
    this.used.pop();
    const value = this.values[slot];
    return typeof value === "number" && isWorthIt(value) ? (this.pin(slot) as number) : undefined;
  }

  /** Makes every entry have an integer within `low..high` in the slot, if this one has. */
  bound(slot: Slot, low: number, high: number): boolean {
    const step = this.steps[slot];
    const value = this.values[slot] as number;
    if (!Number.isInteger(value) || Object.is(value, -0) || value < low || value > high) {
      if (!this.wary) step.outside ??= [low, high];
      return false;
    }
    step.bounds = [Math.max(low, step.bounds?.[0] ?? low), Math.min(high, step.bounds?.[1] ?? high)];
    return true;
  }

  /** Makes every entry have float32 values in the slots, if this one has. */
  assumeSingles(slots: readonly Slot[]): boolean {
    if (this.wary || slots.some(slot => Math.fround(this.values[slot] as number) !== this.values[slot])) return false;
    for (const slot of slots) this.steps[slot].single = true;
    return true;
  }

  use(slot: Slot): Slot {
    this.used.push(slot);
    return slot;
  }

  /** Which steps are used, directly or by others. */
  live(): boolean[] {
    const live = this.steps.map(() => false);
    for (const slot of this.used) live[slot] = true;
    for (let slot = live.length - 1; slot >= 0; slot--) {
      const { operands, same } = this.steps[slot];
      if (live[slot]) for (const other of [...operands, same ?? slot]) live[other] = true;
    }
    return live;
  }

  finish(): Step[] {
    const live = this.live();
    return this.steps.map((step, slot) => (live[slot] ? step : UNUSED));
  }

  private remember(key: string, add: () => Slot): Slot {
    if (!this.known.has(key)) this.known.set(key, add());
    return this.use(this.known.get(key)!);
  }

  private add(step: Step, value: unknown): Slot {
    const slot = this.steps.push(step) - 1;
    this.values.push(value);
    step.trait = this.inspector.traitOf(value);
    if (!HAS_IDENTITY.test(step.trait)) return slot;
    step.same = this.identities.get(value);
    if (step.same === undefined) this.identities.set(value, slot);
    return slot;
  }
}
