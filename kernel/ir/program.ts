import type { Fault, Interface, KernelLevel, KernelReference, Mode, Slot } from "../../runtime/compiled/variant";
import type { Bounds, Label, Origin, Statement, Type, Variable } from "./nodes";

/** Counts, indices and strides. A base address may be larger, but is only ever added to. */
const LAYOUT_BOUNDS: Bounds = { low: -(2 ** 33), high: 2 ** 33, integer: true, negativeZero: false };

/** One nest in the numeric language, with all that its arguments need. */
export class Program implements Interface {
  body: readonly Statement[] = [];
  levels: KernelLevel[] = [];
  references: KernelReference[] = [];
  faults: Fault[] = [];
  readonly scalars: { readonly input: Slot; readonly type: Type }[] = [];
  /** The mutable variables whose values are the first results, however the kernel ends. */
  readonly outputs: Variable[] = [];
  results = 0;
  /** Whether native code will have more than two doubles to a vector. Lanes on every second element pay only then. */
  hasWideVectors = false;
  /** Variables that only ever hold float32 values. */
  readonly singles = new Set<Variable>();
  /** The optimisations that have changed it. */
  readonly applied = new Set<string>();
  private readonly parameters = new Map<string, Variable>();
  private nextId = 0;

  constructor(readonly mode: Mode) {}

  variable(name: string, type: Type, mutable = false): Variable {
    return { id: this.nextId++, name, type, mutable };
  }

  label(): Label {
    return { id: this.nextId++ };
  }

  /** The same origin gives the same variable. */
  parameter(origin: Origin, name: string, type: Type = "number"): Variable {
    const key = `${origin.area} ${origin.index} ${origin.cell}`;
    const bounds = origin.area === "scalars" ? undefined : LAYOUT_BOUNDS;
    if (!this.parameters.has(key))
      this.parameters.set(key, { id: this.nextId++, name, type, mutable: false, origin, bounds });
    return this.parameters.get(key)!;
  }
}
