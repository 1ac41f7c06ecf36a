// The loops that do several iterations at a time.
import { isReadOnly } from "../analysis/dependence";
import { TRUE, and } from "../ir/build";
import type { Loop, Variable, WideBody } from "../ir/nodes";
import { accessesIn, assignedIn, declaredIn, flatten, isLoop } from "../ir/walk";
import type { FunctionBuilder } from "./function-builder";
import { repeat } from "./progress";
import type { LowerBody, Progress } from "./progress";
import { asBoolean } from "./scalar";
import { compare, i32, i64, literal, op, sub } from "./values";
import { VectorLowering } from "./vector";
import { laneCountOf } from "./vector-values";
import type { VectorBody } from "./vector-values";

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
      if (wide.kind === "unrolled") return lowerUnrolled(fn, wide, progress, lowerBody);
      note(SIMD_ENTERED);
      lowerVectors(fn, loop, wide, progress);
    });
  const refuse = (): void => fn.when(compare("gt", progress.left, i64(0)), () => note(SIMD_REFUSED));
  fn.when(asBoolean(fn, wide.requires.reduce(and, TRUE)), enter, wide.kind === "vector" ? refuse : undefined);
}

/** Whether doing an iteration twice is harmless. */
function isRepeatable(fn: FunctionBuilder, { body, serial }: VectorBody): boolean {
  const declared = declaredIn(body);
  return (
    serial.length === 0 &&
    [...assignedIn(body)].every(variable => declared.has(variable)) &&
    accessesIn(body).every(({ kind, access }) => kind === "store" || isReadOnly(fn.program, access))
  );
}

/** Groups of all the registers, then single vectors. If it can, the last overlaps the one before and leaves no remainder. */
function lowerVectors(fn: FunctionBuilder, loop: Loop, wide: VectorBody, progress: Progress): void {
  const { left } = progress;
  const lanes = laneCountOf(fn, wide);
  const assigned = assignedIn([...wide.body, ...wide.serial]);
  fn.block(retreat => {
    const groupsOf = (registers: number): void =>
      repeat(fn, progress, registers * lanes, assigned, () =>
        new VectorLowering(fn, loop, wide, registers, retreat).lowerGroup(),
      );
    fn.jump(retreat, compare("lt", left, i64(lanes)));
    if (wide.registers > 1) groupsOf(wide.registers);
    if (!isRepeatable(fn, wide)) return groupsOf(1);
    fn.loop(again => {
      groupsOf(1);
      fn.when(compare("gt", left, i64(0)), () => {
        progress.advance(sub(left, i64(lanes)));
        fn.set(left, i64(lanes));
        fn.jump(again);
      });
    });
  });
}

function lowerUnrolled(
  fn: FunctionBuilder,
  wide: WideBody & { kind: "unrolled" },
  progress: Progress,
  lowerBody: LowerBody,
): void {
  const groups = (): void => repeat(fn, progress, wide.width, assignedIn(wide.body), () => lowerBody(wide.body));
  if (wide.tiled === undefined) return groups();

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
