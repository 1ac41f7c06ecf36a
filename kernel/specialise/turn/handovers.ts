// What a turn leaves for the next. Numbers go from its results to its scalars. Arrays that change places, as in
// `[u, v] = [v, u]`, are the runtime's care: it passes the guard once for each arrangement, until the first comes round again.
import type { Carry, Swap } from "../../../runtime/compiled/turn";
import type { Slot } from "../../../runtime/compiled/variant";
import { constant } from "../../ir/build";
import type { Variable } from "../../ir/nodes";
import type { Kept, Specialiser } from "../specialiser";
import type { Outer, Value } from "../values";

export interface Handovers {
  readonly carries: readonly Carry[];
  readonly swaps: readonly Swap[];
}

const HAS_ONE_SLOT = /^(?:array |list$|object$)/;

export class Swaps {
  /** `holder` has the number of the slot that has the value, however the kernel ends. */
  readonly all = new Map<Kept, { readonly holder: Variable; readonly reader: Slot }>();

  constructor(private readonly s: Specialiser) {}

  keep(initial: Value, reader: Slot): Kept {
    const { s } = this;
    const { name, slot } = this.checked(initial);
    const holder = s.program.variable(name, "number", true);
    const kept: Kept = { cell: { name, birth: 0, initial, writes: 0 } };
    s.prologue.push({ kind: "declare", variable: holder }, { kind: "assign", variable: holder, value: constant(slot) });
    this.all.set(kept, { holder, reader });
    return kept;
  }

  store(kept: Kept, value: Value): void {
    const { flow, guard } = this.s;
    const slot = guard.use(this.checked(value).slot);
    flow.emit({ kind: "assign", variable: this.all.get(kept)!.holder, value: constant(slot) });
  }

  /** Where the loop goes on, each must have one value. */
  checkSettled(): void {
    for (const { cell } of this.all.keys()) this.checked(this.s.flow.get(cell));
  }

  private checked(value: Value): Outer {
    if (value.kind === "outer" && HAS_ONE_SLOT.test(value.trait)) return value;
    return this.s.refuse("TURN", { what: "arrays that do not always change places in the same way" });
  }
}

export function handoversOf(s: Specialiser, { all }: Swaps): Handovers {
  const { guard, program } = s;
  const carries: Carry[] = [];
  const swaps: Swap[] = [];
  const moving = movingSlots(s, new Set([...all.values()].map(({ reader }) => reader)));
  for (const kept of s.kept.values()) {
    if (kept.sink === undefined) continue;
    const { target, key, owner } = kept.sink;
    // The next turn would find another object there.
    if (moving[target] || moving[owner ?? target])
      s.refuse("TURN", { what: "a store to an object that changes places" });
    const swap = all.get(kept);
    if (swap === undefined) carries.push(carryOf(s, kept));
    else {
      const result = program.outputs.push(swap.holder) - 1;
      swaps.push({
        target: guard.use(target),
        key,
        owner: owner && guard.use(owner),
        result,
        reader: guard.use(swap.reader),
      });
    }
  }
  return { carries, swaps };
}

/** For each step, whether its value depends on those of `readers`. */
function movingSlots({ guard }: Specialiser, readers: ReadonlySet<Slot>): boolean[] {
  const moving: boolean[] = [];
  guard.steps.forEach(({ operands }, slot) => moving.push(readers.has(slot) || operands.some(own => moving[own])));
  return moving;
}

function carryOf(s: Specialiser, { cell: { home, initial } }: Kept): Carry {
  const [variable, ...others] = home!.variables;
  const origin = initial.kind === "scalar" && initial.expr.kind === "read" ? initial.expr.variable.origin : undefined;
  if (origin === undefined || others.length > 0 || variable.type === "bigint")
    s.refuse("TURN", { what: "a variable that is not always a number, or always a boolean" });
  return { result: s.program.outputs.indexOf(variable), scalar: origin.index };
}
