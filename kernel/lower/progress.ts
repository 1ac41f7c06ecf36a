import type { Statement, Variable } from "../ir/nodes";
import type { Local, Value } from "./code";
import type { FunctionBuilder } from "./function-builder";
import { compare, i64 } from "./values";

export type LowerBody = (body: readonly Statement[]) => void;

/** A loop that has been entered: `left` iterations remain, and `advance` moves `moving` on by some of them. */
export interface Progress {
  readonly left: Local;
  readonly moving: readonly Variable[];
  advance(iterations: Value): void;
}

/** Runs `body`, which does `width` iterations and changes `assigned`, while that many are left. */
export function repeat(
  fn: FunctionBuilder,
  { left, moving, advance }: Progress,
  width: number,
  assigned: Iterable<Variable>,
  body: () => void,
): void {
  const enough = compare("ge", left, i64(width));
  fn.when(enough, () =>
    fn.inside([...assigned, ...moving], () =>
      fn.loop(again => {
        body();
        advance(i64(width));
        fn.increase(left, i64(-width));
        fn.jump(again, enough);
      }),
    ),
  );
}
