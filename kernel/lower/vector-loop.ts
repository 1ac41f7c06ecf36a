// A vector loop does groups of all its registers, and then single vectors. Where it can, its last vector overlaps the one
// before, and leaves no remainder.
import { isReadOnly } from "../analysis/dependence";
import { ELEMENT_BYTES } from "../ir/element-bytes";
import type { Loop, Variable } from "../ir/nodes";
import { accessesIn, assignedIn, declaredIn, flatten } from "../ir/walk";
import type { Value } from "./code";
import type { FunctionBuilder } from "./function-builder";
import { repeat } from "./progress";
import type { Progress } from "./progress";
import { iterationsToAlign, prefetch, streamsOf } from "./streams";
import { add, choose, compare, i64, op, sub } from "./values";
import { VectorLowering } from "./vector";
import { VectorValues, laneCountOf } from "./vector-values";
import type { VectorBody } from "./vector-values";

/** A shorter loop gains less from alignment than it pays for it. */
const VECTORS_WORTH_ALIGNING = 16;
/** A body with more statements is not copied merely to save a little loop control. */
const LONG_BODY = 80;

/** Whether doing an iteration again is harmless, is so if its stores are masked, or neither. */
function overlapOf(fn: FunctionBuilder, { body, serial, lanes }: VectorBody): "free" | "masked" | undefined {
  const declared = declaredIn(body);
  if (serial.length > 0 || [...assignedIn(body)].some(variable => !declared.has(variable))) return undefined;
  if (accessesIn(body).every(({ kind, access }) => kind === "store" || isReadOnly(fn.program, access))) return "free";
  // Lanes that are done again see their own results, on which nothing but arithmetic may depend.
  const onlyComputes =
    flatten(body).every(({ kind }) => kind !== "retreat" && kind !== "repeat") &&
    ![...lanes.spreads.values()].includes("scattered");
  return fn.target.aligns && onlyComputes ? "masked" : undefined;
}

export function lowerVectors(fn: FunctionBuilder, loop: Loop, wide: VectorBody, progress: Progress): void {
  fn.block(retreat => new VectorLoop(fn, loop, wide, progress, retreat).lower());
}

class VectorLoop {
  private readonly lanes: number;
  private readonly assigned: ReadonlySet<Variable>;

  constructor(
    private readonly fn: FunctionBuilder,
    private readonly loop: Loop,
    private readonly wide: VectorBody,
    private readonly progress: Progress,
    private readonly retreat: number,
  ) {
    this.lanes = laneCountOf(fn, wide);
    this.assigned = assignedIn([...wide.body, ...wide.serial]);
  }

  lower(): void {
    const { fn, wide, lanes } = this;
    const { left, moving } = this.progress;
    const overlap = overlapOf(fn, wide);
    if (overlap !== undefined) {
      // The last vector may reach back into the tile before.
      const reach = fn.tile?.counter === this.loop.counter ? add(left, fn.tile.start) : left;
      fn.jump(this.retreat, compare("lt", reach, i64(lanes)));
      if (fn.target.aligns) return fn.inside([...this.assigned, ...moving], () => this.withEnds(overlap === "masked"));
    }
    if (wide.registers > 1) this.groups(wide.registers);
    if (overlap === undefined) return this.groups(1);
    fn.loop(again => {
      this.groups(1);
      fn.when(compare("gt", left, i64(0)), () => {
        this.backUp();
        fn.jump(again);
      });
    });
  }

  private groups(registers: number): void {
    const { fn, wide } = this;
    const width = registers * this.lanes;
    repeat(fn, this.progress, width, this.assigned, () => {
      this.group(registers);
      if (registers === wide.registers) prefetch(fn, this.loop, wide.body, width);
    });
  }

  private group(registers: number, storing?: Value): void {
    new VectorLowering(this.fn, this.loop, this.wide, registers, this.retreat, storing).lowerGroup();
  }

  /** Leaves exactly one vector to do. */
  private backUp(): void {
    const { left, advance } = this.progress;
    advance(sub(left, i64(this.lanes)));
    this.fn.set(left, i64(this.lanes));
  }

  /** One copy of the body does the vector that aligns the groups, and all those after them: each time, lanes `first` up to `end`. */
  private withEnds(masked: boolean): void {
    const { fn, wide, lanes } = this;
    const { left, advance } = this.progress;
    const statements = flatten(wide.body);
    const stream = streamsOf(fn, this.loop, wide.body).at(0);
    const leading = stream && stream.bytes === ELEMENT_BYTES[stream.access.dtype] ? stream.access : undefined;
    const isLong = compare("ge", left, i64(VECTORS_WORTH_ALIGNING * lanes));
    const first = fn.copy(i64(0));
    const end = fn.copy(leading ? choose(isLong, iterationsToAlign(fn, leading, lanes), i64(0)) : i64(0));
    fn.loop(again => {
      fn.when(compare("gt", end, i64(0)), () => {
        this.group(1, masked ? fn.hold(new VectorValues(fn, this.loop, wide).between(first, end)) : undefined);
        advance(end);
        fn.set(left, sub(left, end));
      });
      if (wide.registers > 1 || statements.length <= LONG_BODY) this.groups(wide.registers);
      fn.when(compare("gt", left, i64(0)), () => {
        fn.set(end, i64(lanes));
        fn.set(first, op("greater", sub(end, left), i64(0)));
        fn.when(compare("lt", left, end), () => this.backUp());
        fn.jump(again);
      });
    });
  }
}
