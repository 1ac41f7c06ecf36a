// The loops that do several iterations at a time.
import { TRUE, and } from "../ir/build";
import type { Loop, Variable, WideBody } from "../ir/nodes";
import { assignedIn, flatten, isLoop } from "../ir/walk";
import { lowerAlignedVectors } from "./aligned-loop";
import type { FunctionBuilder } from "./function-builder";
import { repeat } from "./progress";
import type { LowerBody, Progress } from "./progress";
import { asBoolean } from "./scalar";
import { prefetch } from "./streams";
import { compare, i32, i64, literal, op, sub } from "./values";
import { lowerNarrowVectors } from "./vector-loop";
import { laneCountOf } from "./vector-values";

/** The iterations in a tile: 32 columns of a thousand rows fit in a 256 KiB cache. */
const TILE = 32;

const SIMD_ENTERED = 1;
const SIMD_REFUSED = 2;

export function lowerWide(
  fn: FunctionBuilder,
  loop: Loop,
  wide: WideBody,
  progress: Progress,
  lowerBody: LowerBody,
): void {
  const note = (bit: number): void => fn.set(fn.simd, op("or", fn.simd, i32(bit)));
  const enter = (): void =>
    fn.inside(assignedIn(wide.prelude), () => {
      lowerBody(wide.prelude);
      if (wide.kind === "unrolled") return lowerUnrolled(fn, loop, wide, progress, lowerBody);
      note(SIMD_ENTERED);
      const lowerVectors = fn.target.aligns ? lowerAlignedVectors : lowerNarrowVectors;
      fn.block(retreat => lowerVectors(fn, loop, wide, progress, retreat));
    });
  const refuse = (): void => fn.when(compare("gt", progress.left, i64(0)), () => note(SIMD_REFUSED));
  fn.when(asBoolean(fn, wide.requires.reduce(and, TRUE)), enter, wide.kind === "vector" ? refuse : undefined);
}

function lowerUnrolled(
  fn: FunctionBuilder,
  loop: Loop,
  wide: WideBody & { kind: "unrolled" },
  progress: Progress,
  lowerBody: LowerBody,
): void {
  const groups = (): void =>
    repeat(fn, progress, wide.width, assignedIn(wide.body), () => {
      lowerBody(wide.body);
      prefetch(fn, loop, wide.body, wide.width);
    });
  if (wide.tiled === undefined)
    return fn.block(retreat => {
      fn.retreat = retreat;
      groups();
    });

  const { left } = progress;
  const size = tileSizeOf(fn, wide, wide.tiled);
  const [total, start, more] = [fn.copy(left), fn.copy(i64(0)), fn.temporary("bool")];
  const outer = fn.tile;
  fn.tile = { counter: wide.tiled, size, start, more };
  fn.loop(again => {
    fn.set(more, literal("bool", 0));
    groups();
    fn.when(more, () => {
      progress.advance(sub(left, total));
      fn.set(left, total);
      fn.increase(start, i64(size));
      fn.jump(again);
    });
  });
  fn.tile = outer;
}

/** A whole number of the tiled loop's groups. */
function tileSizeOf(fn: FunctionBuilder, { body }: WideBody, counter: Variable): number {
  const inner = flatten(body)
    .filter(isLoop)
    .find(loop => loop.counter === counter)?.wide;
  const width =
    inner === undefined ? 1 : inner.kind === "vector" ? inner.registers * laneCountOf(fn, inner) : inner.width;
  return Math.ceil(TILE / width) * width;
}
