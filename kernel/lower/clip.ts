// Which points of a run a triplet selects.
import type { Local, Value } from "./code";
import type { FunctionBuilder } from "./function-builder";
import { add, choose, compare, i64, isLiteral, mul, op, sub } from "./values";

/** The run's points are 0, `gap`, 2 `gap`, …, and the triplet is in the same terms. `gap` and `step` are positive. */
export interface Clipping {
  readonly gap: Value;
  readonly from: Value;
  readonly to: Value;
  readonly step: Value;
}

/** Changes `count` to how many are selected, and sets the position of the first and how far apart they are. */
export function clip(fn: FunctionBuilder, clipping: Clipping, count: Local, first: Local, pace: Local): void {
  const [gap, step] = [fn.hold(clipping.gap), fn.hold(clipping.step)];
  const end = fn.copy(op("lesser", mul(sub(count, i64(1)), gap), clipping.to));
  const isApart = compare("ne", gap, i64(1));
  fn.set(first, clipping.from);
  fn.set(pace, step);
  fn.when(compare("lt", first, i64(0)), () =>
    fn.set(first, isLiteral(step, 1) ? i64(0) : op("rem", add(op("rem", first, step), step), step)),
  );
  fn.when(op("and", isApart, compare("le", first, end)), () => {
    if (isLiteral(step, 1)) fn.increase(first, sub(gap, i64(1)));
    else meetRun(fn, gap, first, end, pace);
    fn.set(first, op("div", first, gap));
    fn.set(end, op("div", end, gap));
  });
  const span = sub(end, first);
  const steps = isLiteral(step, 1) ? span : op("div", span, pace);
  fn.set(count, choose(compare("le", first, end), add(steps, i64(1)), i64(0)));
}

/** Moves `point` on to the triplet's first that is in the run, or past `end`. `pace` starts as the triplet's step. */
function meetRun(fn: FunctionBuilder, gap: Value, point: Local, end: Value, pace: Local): void {
  const common = fn.copy(gap);
  const other = fn.copy(pace);
  fn.loop(again => {
    const rest = fn.copy(op("rem", common, other));
    fn.set(common, other);
    fn.set(other, rest);
    fn.jump(again, compare("ne", other, i64(0)));
  });
  const misses = (divisor: Value): Value => compare("ne", op("rem", point, divisor), i64(0));
  fn.when(
    misses(common),
    () => fn.set(point, add(end, gap)),
    () =>
      fn.loop(again =>
        fn.when(misses(gap), () => {
          fn.increase(point, pace);
          fn.jump(again, compare("le", point, end));
          fn.set(point, add(end, gap));
        }),
      ),
  );
  fn.set(pace, op("div", pace, common));
}
