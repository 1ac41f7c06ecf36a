// A vector loop does groups of all its registers, and then single vectors. Where it can, its last vector overlaps the one
// before, and leaves no remainder.
import { isReadOnly } from "../analysis/dependence";
import type { Loop, Variable } from "../ir/nodes";
import { accessesIn, assignedIn, declaredIn, flatten } from "../ir/walk";
import type { Value } from "./code";
import type { FunctionBuilder } from "./function-builder";
import { repeat } from "./progress";
import type { Progress } from "./progress";
import { add, compare, i64, sub } from "./values";
import { VectorLowering } from "./vector";
import { laneCountOf } from "./vector-values";
import type { VectorBody } from "./vector-values";
import type { Windows } from "./windows";

/** Whether doing an iteration again is harmless, is so if its stores are masked, or neither. */
export function overlapOf(fn: FunctionBuilder, { body, serial, lanes }: VectorBody): "free" | "masked" | undefined {
  const declared = declaredIn(body);
  if (serial.length > 0 || [...assignedIn(body)].some(variable => !declared.has(variable))) return undefined;
  if (accessesIn(body).every(({ kind, access }) => kind === "store" || isReadOnly(fn.program, access))) return "free";
  // Lanes that are done again see their own results, on which nothing but arithmetic may depend.
  const onlyComputes =
    flatten(body).every(({ kind }) => kind !== "retreat" && kind !== "repeat") &&
    ![...lanes.spreads.values()].includes("scattered");
  return onlyComputes ? "masked" : undefined;
}

/** A jump to `retreat` leaves the rest to the loop's own body. */
export function lowerNarrowVectors(
  fn: FunctionBuilder,
  loop: Loop,
  wide: VectorBody,
  progress: Progress,
  retreat: number,
): void {
  new VectorLoop(fn, loop, wide, progress, retreat).lower(overlapOf(fn, wide) === "free");
}

export class VectorLoop {
  protected readonly lanes: number;
  protected readonly assigned: ReadonlySet<Variable>;

  constructor(
    protected readonly fn: FunctionBuilder,
    protected readonly loop: Loop,
    protected readonly wide: VectorBody,
    protected readonly progress: Progress,
    private readonly retreat: number,
  ) {
    this.lanes = laneCountOf(fn, wide);
    this.assigned = assignedIn([...wide.body, ...wide.serial]);
  }

  lower(overlaps: boolean): void {
    const { fn, wide } = this;
    if (overlaps) this.needOneVector();
    if (wide.registers > 1) this.groups(wide.registers);
    if (!overlaps) return this.groups(1);
    fn.loop(again => {
      this.groups(1);
      fn.when(compare("gt", this.progress.left, i64(0)), () => {
        this.backUp();
        fn.jump(again);
      });
    });
  }

  protected needOneVector(): void {
    const { fn } = this;
    const { left } = this.progress;
    // The last vector may reach back into the tile before.
    const reach = fn.tile?.counter === this.loop.counter ? add(left, fn.tile.start) : left;
    fn.jump(this.retreat, compare("lt", reach, i64(this.lanes)));
  }

  protected groups(registers: number, lowerGroup: () => void = () => this.group(registers)): void {
    repeat(this.fn, this.progress, registers * this.lanes, this.assigned, lowerGroup);
  }

  protected group(registers: number, storing?: Value, windows?: Windows): void {
    new VectorLowering(this.fn, this.loop, this.wide, registers, this.retreat, storing, windows).lowerGroup();
  }

  /** Leaves exactly one vector to do. */
  protected backUp(): void {
    const { left, advance } = this.progress;
    advance(sub(left, i64(this.lanes)));
    this.fn.set(left, i64(this.lanes));
  }
}
