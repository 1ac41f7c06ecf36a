// Every loop counts its iterations on entry, does as many as it can with its wide body, and the rest one by one.
import { RUN, RUN_CELLS } from "../../../runtime/compiled/kernel-area";
import { binary, constant, levelParameter, numberIn } from "../../ir/build";
import { lastOf, rises } from "../../analysis/counting";
import type { Count } from "../../analysis/counting";
import { isReadOnly } from "../../analysis/dependence";
import type { Loop, Statement, Triplet, Variable, WideBody } from "../../ir/nodes";
import { accessesIn, assignedIn } from "../../ir/walk";
import type { FunctionBuilder } from "./function-builder";
import { asBoolean, asFloat, asInt } from "./scalar";
import { emitFault } from "./statements";
import { get, i32, i64, increase, intToFloat, lines, op, set, when, wrap } from "./text";
import type { Code } from "./text";
import { VectorEmitter } from "./vector";

/** The iterations in a tile: 32 columns of a thousand rows fit in a 256 KiB cache. */
const TILE = 32;

type EmitBody = (body: readonly Statement[]) => Code;

/** A loop that has been entered: `left` iterations remain, and `advance` moves `moving` on by some of them. */
interface Progress {
  readonly left: string;
  readonly moving: readonly Variable[];
  advance(iterations: Code): Code;
}

export function emitLoop(fn: FunctionBuilder, loop: Loop, emitBody: EmitBody): Code {
  return loop.kind === "count" ? emitCount(fn, loop, emitBody) : emitOverall(fn, loop, emitBody);
}

function emitCount(fn: FunctionBuilder, loop: Count, emitBody: EmitBody): Code {
  const { counter } = loop;
  const index = fn.local(counter, "i64");
  const left = fn.temporary("i64");
  const first = fn.temporary("i64");
  const step = asInt(fn, loop.step);
  const last = asInt(fn, lastOf(loop));
  const span = rises(loop) ? op("i64.sub", last, get(index)) : op("i64.sub", get(index), last);
  const start = [
    set(first, asInt(fn, loop.first)),
    set(index, get(first)),
    set(left, op("i64.div_s", op("i64.add", span, step), step)),
  ];
  // A counter that starts at -0 is -0 only there.
  let asDouble = "";
  if (counter.bounds!.negativeZero) {
    const firstDouble = fn.temporary("f64");
    start.push(set(firstDouble, asFloat(fn, loop.first)));
    asDouble = set(
      fn.local(counter, "f64"),
      op("select", get(firstDouble), intToFloat(get(index)), op("i64.eq", get(index), get(first))),
    );
  }
  const advance = (iterations: Code): Code =>
    lines(set(index, op(rises(loop) ? "i64.add" : "i64.sub", get(index), op("i64.mul", iterations, step))), asDouble);
  return lines(start, asDouble, emitIterations(fn, loop, { left, moving: [counter], advance }, emitBody));
}

function emitOverall(fn: FunctionBuilder, loop: Loop & { kind: "overall" }, emitBody: EmitBody): Code {
  const { level, triplet, counter } = loop;
  const { unit, position } = fn.cursor(level);
  const parameter = (name: "runs" | "runCount" | "indexStep"): Code =>
    asInt(fn, levelParameter(fn.program, level, name));
  const check = triplet === undefined ? "" : emitTripletCheck(fn, level, triplet);
  if (loop.body.length === 0) return check;

  const [record, runsLeft, left, pace] = [0, 1, 2, 3].map(() => fn.temporary("i64"));
  const index = fn.local(counter, "i64");
  const at = fn.local(position, "i64");
  const field = (name: keyof typeof RUN): Code => op("i64.load32_s", `offset=${4 * RUN[name]}`, wrap(get(record)));
  const paced = (iterations: Code): Code =>
    triplet === undefined || Math.abs(numberIn(triplet.step) ?? 0) === 1
      ? iterations
      : op("i64.mul", iterations, get(pace));
  const advance = (iterations: Code): Code =>
    lines(increase(at, paced(iterations)), increase(index, op("i64.mul", paced(iterations), parameter("indexStep"))));

  const clip = (bounds: Triplet): Code => {
    const forwards = (value: Code): Code => op("i64.mul", value, i64(fn.program.levels[level].moving!));
    const [from, to] = [bounds.first, bounds.last].map(bound => forwards(op("i64.sub", asInt(fn, bound), get(index))));
    const call = op(
      "call",
      "$clip",
      get(left),
      forwards(parameter("indexStep")),
      from,
      to,
      forwards(asInt(fn, bounds.step)),
    );
    return lines(
      call,
      [pace, at, left].map(local => op("local.set", local)),
      increase(index, op("i64.mul", get(at), parameter("indexStep"))),
    );
  };
  const runs = fn.inside(new Set([...assignedIn([loop]), unit, position]), () => {
    const again = fn.label();
    return when(
      op("i64.gt_s", get(runsLeft), i64(0)),
      op(
        "loop",
        again,
        lines(
          set(left, field("count")),
          set(index, field("index")),
          set(fn.local(unit, "i64"), field("unit")),
          triplet === undefined ? set(at, i64(0)) : clip(triplet),
          emitIterations(fn, loop, { left, moving: [counter, position], advance }, emitBody),
          increase(record, i64(8 * RUN_CELLS)),
          increase(runsLeft, i64(-1)),
          op("br_if", again, op("i64.gt_s", get(runsLeft), i64(0))),
        ),
      ),
    );
  });
  return lines(check, set(record, parameter("runs")), set(runsLeft, parameter("runCount")), runs);
}

/** A triplet that selects anything must start and end within its range. */
function emitTripletCheck(fn: FunctionBuilder, level: number, { first, last, step, fault }: Triplet): Code {
  const [from, to, stride, extent] = [first, last, step, levelParameter(fn.program, level, "extent")].map(bound =>
    asInt(fn, bound),
  );
  const outside = (index: Code): Code => op("i64.ge_u", index, extent);
  const final = op("i64.sub", to, op("i64.rem_s", op("i64.sub", to, from), stride));
  const selects = op(fn.program.levels[level].moving! > 0 ? "i64.le_s" : "i64.ge_s", from, to);
  return when(
    op("i32.and", selects, op("i32.or", outside(from), outside(final))),
    emitFault(fn, fault, [first, last, step]),
  );
}

function emitIterations(fn: FunctionBuilder, loop: Loop, progress: Progress, emitBody: EmitBody): Code {
  const wide = fn.dense ? loop.wide : undefined;
  return lines(
    fn.tile?.loop === loop ? narrowToTile(fn, progress) : "",
    wide === undefined ? "" : emitWide(fn, loop, wide, progress, emitBody),
    repeat(fn, progress, 1, loop.body, emitBody),
  );
}

/** Runs `body`, which does `width` iterations, while that many are left. */
function repeat(
  fn: FunctionBuilder,
  { left, moving, advance }: Progress,
  width: number,
  body: readonly Statement[],
  emitBody: EmitBody,
): Code {
  const again = fn.label();
  const enough = op("i64.ge_s", get(left), i64(width));
  return when(
    enough,
    fn.inside(new Set([...assignedIn(body), ...moving]), () =>
      op(
        "loop",
        again,
        lines(emitBody(body), advance(i64(width)), increase(left, i64(-width)), op("br_if", again, enough)),
      ),
    ),
  );
}

function emitWide(fn: FunctionBuilder, loop: Loop, wide: WideBody, progress: Progress, emitBody: EmitBody): Code {
  const allowed = asBoolean(
    fn,
    wide.requires.reduce((all, condition) => binary("and", all, condition), constant(true)),
  );
  return when(
    allowed,
    fn.inside(assignedIn(wide.prelude ?? []), () =>
      lines(emitBody(wide.prelude ?? []), emitGroups(fn, loop, wide, progress, emitBody)),
    ),
  );
}

function emitGroups(fn: FunctionBuilder, loop: Loop, wide: WideBody, progress: Progress, emitBody: EmitBody): Code {
  const { left } = progress;
  const again = fn.label();
  if (wide.kind === "vector") {
    const vector = new VectorEmitter(fn, loop, wide);
    const groups = repeat(fn, progress, wide.width, wide.body, body => vector.emit(body));
    // Where doing an iteration twice is harmless, the last group overlaps the one before and leaves no remainder.
    const repeatable =
      wide.lanes.carried.size === 0 &&
      accessesIn(wide.body).every(({ kind, access }) => kind === "store" || isReadOnly(fn.program, access));
    const overlap = lines(
      progress.advance(op("i64.sub", get(left), i64(wide.width))),
      set(left, i64(wide.width)),
      op("br", again),
    );
    const all = repeatable
      ? when(
          op("i64.ge_s", get(left), i64(wide.width)),
          op("loop", again, groups, when(op("i64.gt_s", get(left), i64(0)), overlap)),
        )
      : groups;
    return lines(set(fn.vectorised, i32(1)), all);
  }
  if (wide.tiled === undefined) return repeat(fn, progress, wide.width, wide.body, emitBody);

  const total = fn.temporary("i64");
  const start = fn.temporary("i64");
  const more = fn.temporary("i32");
  fn.tile = { loop: wide.tiled, start, more };
  const rows = repeat(fn, progress, wide.width, wide.body, emitBody);
  fn.tile = undefined;
  const rewind = lines(
    progress.advance(op("i64.sub", get(left), get(total))),
    set(left, get(total)),
    increase(start, i64(TILE)),
    op("br", again),
  );
  return lines(
    set(total, get(left)),
    set(start, i64(0)),
    op("loop", again, set(more, i32(0)), rows, when(get(more), rewind)),
  );
}

function narrowToTile(fn: FunctionBuilder, { left, advance }: Progress): Code {
  const { start, more } = fn.tile!;
  return lines(
    advance(get(start)),
    set(left, op("i64.sub", get(left), get(start))),
    when(op("i64.gt_s", get(left), i64(TILE)), lines(set(more, i32(1)), set(left, i64(TILE)))),
  );
}
