// A vector loop for a target whose vectors are so wide that it pays to align them, and to mask those at the loop's ends.
import { ELEMENT_BYTES } from "../ir/element-bytes";
import type { Access, Loop } from "../ir/nodes";
import { flatten } from "../ir/walk";
import type { Value } from "./code";
import type { FunctionBuilder } from "./function-builder";
import { suitsIdleLanes, withIdleLanes } from "./idle-lanes";
import type { IdleLanes } from "./idle-lanes";
import type { Progress } from "./progress";
import { CACHE_LINE, iterationsToAlign, prefetch, streamsOf } from "./streams";
import { choose, compare, i64, op, sub } from "./values";
import { VectorLoop, overlapOf } from "./vector-loop";
import { VectorValues } from "./vector-values";
import type { VectorBody } from "./vector-values";
import { Windows } from "./windows";

/** A shorter loop gains less from alignment than it pays for it. */
const VECTORS_WORTH_ALIGNING = 16;
/** A body with more statements is not copied merely to save a little loop control. */
const LONG_BODY = 80;

export function lowerAlignedVectors(
  fn: FunctionBuilder,
  loop: Loop,
  wide: VectorBody,
  progress: Progress,
  retreat: number,
): void {
  const overlap = overlapOf(fn, wide);
  const idles = overlap !== undefined && fn.target.vectorBytes === CACHE_LINE && suitsIdleLanes(fn.program, loop, wide);
  const idle = idles ? withIdleLanes(fn, wide, progress) : undefined;
  const lowering = new AlignedLoop(fn, loop, idle?.wide ?? wide, idle?.progress ?? progress, retreat, idle);
  if (overlap === undefined) lowering.lower(false);
  else lowering.lowerWithEnds(overlap === "masked");
  if (idles) fn.set(progress.left, i64(0));
}

class AlignedLoop extends VectorLoop {
  private readonly lanesPerIteration: number;
  private readonly aligned: Access | undefined;
  private readonly windows: Windows | undefined;

  constructor(
    fn: FunctionBuilder,
    loop: Loop,
    wide: VectorBody,
    progress: Progress,
    retreat: number,
    private readonly idle: IdleLanes | undefined,
  ) {
    super(fn, loop, wide, progress, retreat);
    this.lanesPerIteration = idle === undefined ? 1 : 2;
    const stream = streamsOf(fn, loop, wide.body).at(0);
    const isAdjacent = stream && stream.bytes === this.lanesPerIteration * ELEMENT_BYTES[stream.access.dtype];
    this.aligned = isAdjacent ? stream.access : undefined;
    this.windows = fn.target.vectorBytes === CACHE_LINE ? new Windows(fn, wide, this.aligned) : undefined;
  }

  lowerWithEnds(masked: boolean): void {
    const { idle, assigned, progress } = this;
    this.needOneVector();
    this.fn.inside([...assigned, ...progress.moving, ...(idle ? [idle.phase] : [])], () => this.withEnds(masked));
  }

  /** One copy of the body does the vector that aligns the groups, and all those after them: each time, lanes `first` up to `end`. */
  private withEnds(masked: boolean): void {
    const { fn, wide, lanes, aligned, idle } = this;
    const { left, advance } = this.progress;
    const isLong = compare("ge", left, i64(VECTORS_WORTH_ALIGNING * lanes));
    const first = fn.copy(i64(0));
    const end = fn.copy(aligned ? choose(isLong, iterationsToAlign(fn, aligned, lanes), i64(0)) : i64(0));
    fn.loop(again => {
      fn.when(compare("gt", end, i64(0)), () => {
        const masks = [masked && new VectorValues(fn, this.loop, wide).between(first, end), idle?.mask()];
        const [mask, other] = masks.filter(each => !!each);
        this.group(1, mask && fn.hold(other ? op("and", mask, other) : mask));
        advance(end);
        fn.set(left, sub(left, end));
      });
      if (wide.registers > 1 || flatten(wide.body).length <= LONG_BODY) this.groups(wide.registers);
      fn.when(compare("gt", left, i64(0)), () => {
        fn.set(end, i64(lanes));
        fn.set(first, op("greater", sub(end, left), i64(0)));
        fn.when(compare("lt", left, end), () => this.backUp());
        fn.jump(again);
      });
    });
  }

  protected override groups(registers: number): void {
    const { fn, wide, windows } = this;
    const width = registers * this.lanes;
    const lowerGroups = (): void => {
      const mask = this.idle && fn.hold(this.idle.mask());
      super.groups(registers, () => {
        this.group(registers, mask);
        if (registers === wide.registers) prefetch(fn, this.loop, wide.body, width / this.lanesPerIteration);
      });
    };
    if (windows === undefined) lowerGroups();
    else fn.when(compare("ge", this.progress.left, i64(width)), () => windows.carrying(lowerGroups));
  }

  protected override group(registers: number, storing?: Value): void {
    const { windows } = this;
    if (windows === undefined) super.group(registers, storing);
    else windows.group(registers, () => super.group(registers, storing, windows));
  }
}
