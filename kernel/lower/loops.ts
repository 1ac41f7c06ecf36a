// Every loop counts its iterations on entry, does as many as it can with its wide body, and the rest one by one.
import { RUN, RUN_CELLS } from "../../runtime/compiled/kernel-area";
import { lastOf, rises } from "../analysis/counting";
import type { Count } from "../analysis/counting";
import { levelParameter, numberIn, unary } from "../ir/build";
import type { Expr, Loop } from "../ir/nodes";
import { assignedIn } from "../ir/walk";
import { clip } from "./clip";
import type { Value } from "./code";
import type { FunctionBuilder, Tile } from "./function-builder";
import { quotient } from "./integers";
import { repeat } from "./progress";
import type { LowerBody, Progress } from "./progress";
import { asFloat, asInt, typesOf } from "./scalar";
import { add, choose, compare, convert, i64, literal, load, mul, op, sub } from "./values";
import { lowerWide } from "./wide";

export function lowerLoop(fn: FunctionBuilder, loop: Loop, lowerBody: LowerBody): void {
  if (loop.body.length === 0) return;
  if (loop.kind === "count") lowerCount(fn, loop, lowerBody);
  else lowerOverall(fn, loop, lowerBody);
}

/** Keeps the counter as a double too, if it is read as one. One that starts at -0 is -0 only there. */
function mirror(fn: FunctionBuilder, loop: Loop, index: Value): () => void {
  if (!typesOf(loop.counter).includes("f64")) return () => undefined;
  const double = fn.local(loop.counter, "f64");
  if (loop.kind === "overall") return () => fn.set(double, convert("f64", index));
  const [first, firstDouble] = [fn.copy(index), fn.copy(asFloat(fn, loop.first))];
  return () => fn.set(double, choose(compare("eq", index, first), firstDouble, convert("f64", index)));
}

function lowerCount(fn: FunctionBuilder, loop: Count, lowerBody: LowerBody): void {
  const index = fn.local(loop.counter, "i64");
  const given = asInt(fn, loop.step);
  // Among idle lanes a loop may be entered with values that its bounds do not cover.
  const step = given.kind === "constant" ? given : fn.copy(op("greater", given, i64(1)));
  const last = fn.hold(asInt(fn, lastOf(loop)));
  fn.set(index, asInt(fn, loop.first));
  const left = fn.copy(quotient(add(rises(loop) ? sub(last, index) : sub(index, last), step), step));
  const update = mirror(fn, loop, index);
  update();
  const advance = (iterations: Value): void => {
    fn.set(index, (rises(loop) ? add : sub)(index, mul(iterations, step)));
    update();
  };
  lowerIterations(fn, loop, { left, moving: [loop.counter], advance }, lowerBody);
}

function lowerOverall(fn: FunctionBuilder, loop: Loop & { kind: "overall" }, lowerBody: LowerBody): void {
  const { level, triplet, counter } = loop;
  const { unit, position } = fn.cursor(level);
  const parameter = (name: "runs" | "runCount" | "indexStep"): Value =>
    asInt(fn, levelParameter(fn.program, level, name));
  const record = fn.copy(convert("pointer", convert("offset", parameter("runs"))));
  const runsLeft = fn.copy(parameter("runCount"));
  const [left, pace] = [fn.temporary("i64"), fn.temporary("i64")];
  const index = fn.local(counter, "i64");
  const at = fn.local(position, "i64");
  const field = (name: keyof typeof RUN): Value => load("int32", { pointer: record, offset: 4 * RUN[name] });
  const update = mirror(fn, loop, index);
  const skips = triplet !== undefined && Math.abs(numberIn(triplet.step) ?? 0) !== 1;
  const advance = (iterations: Value): void => {
    const points = skips ? mul(iterations, pace) : iterations;
    fn.increase(at, points);
    fn.increase(index, mul(points, parameter("indexStep")));
    update();
  };

  // The triplet is read once, before the body can change what it is made of.
  const rising = fn.program.levels[level].moving !== -1;
  const once = (expr: Expr): Value => (expr.kind === "constant" ? asInt(fn, expr) : fn.copy(asInt(fn, expr)));
  const bounds =
    triplet && [triplet.first, triplet.last, rising ? triplet.step : unary("negate", triplet.step)].map(once);
  const enterRun = (): void => {
    fn.set(left, field("count"));
    fn.set(index, field("index"));
    fn.set(fn.local(unit, "i64"), field("unit"));
    if (bounds === undefined) return fn.set(at, i64(0));
    const [from, to] = bounds.map(bound => (rising ? sub(bound, index) : sub(index, bound)));
    const gap = rising ? parameter("indexStep") : op("neg", parameter("indexStep"));
    const step = bounds[2].kind === "constant" ? bounds[2] : op("greater", bounds[2], i64(1));
    clip(fn, { gap, from, to, step }, left, at, pace);
    fn.increase(index, mul(at, parameter("indexStep")));
  };
  const anyLeft = compare("gt", runsLeft, i64(0));
  fn.inside([...assignedIn([loop]), unit, position], () =>
    fn.when(anyLeft, () =>
      fn.loop(again => {
        enterRun();
        update();
        lowerIterations(fn, loop, { left, moving: [counter, position], advance }, lowerBody);
        fn.increase(record, literal("offset", 8 * RUN_CELLS));
        fn.increase(runsLeft, i64(-1));
        fn.jump(again, anyLeft);
      }),
    ),
  );
}

function lowerIterations(fn: FunctionBuilder, loop: Loop, progress: Progress, lowerBody: LowerBody): void {
  fn.remaining.set(loop.counter, progress.left);
  if (loop.absorbs !== undefined) absorbOuterLoop(fn, loop, progress);
  if (fn.tile?.counter === loop.counter) narrowToTile(fn, fn.tile, progress);
  if (fn.dense && loop.wide !== undefined) lowerWide(fn, loop, loop.wide, progress, lowerBody);
  repeat(fn, progress, 1, assignedIn(loop.body), () => lowerBody(loop.body));
}

function absorbOuterLoop(fn: FunctionBuilder, loop: Loop, { left }: Progress): void {
  const { counter, steps } = loop.absorbs!;
  const tests = steps.map(({ bytes, elementBytes }) => compare("eq", asInt(fn, bytes), mul(left, i64(elementBytes))));
  if (loop.kind === "overall")
    tests.push(compare("eq", asInt(fn, levelParameter(fn.program, loop.level, "runCount")), i64(1)));
  const cells = fn.remaining.get(counter)!;
  fn.when(
    tests.reduce((all, test) => op("and", all, test)),
    () => {
      fn.set(left, mul(left, cells));
      fn.set(cells, i64(1));
    },
  );
}

function narrowToTile(fn: FunctionBuilder, { start, size, more }: Tile, { left, advance }: Progress): void {
  advance(start);
  fn.set(left, sub(left, start));
  fn.when(compare("gt", left, i64(size)), () => {
    fn.set(more, literal("bool", 1));
    fn.set(left, i64(size));
  });
}
