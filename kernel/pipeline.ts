import type { Context } from "../transformer/analyze/context";
import type { Construct } from "../transformer/nests/construct";
import { lowerNest } from "../transformer/ir/lower/construct";
import type { Program } from "./ir/nodes";
import { hoistLoads } from "./passes/hoist-loads";
import { inferBounds } from "./passes/infer-bounds";
import { inferIntegerInputs } from "./passes/infer-integer-inputs";
import { lowerInexactCounts } from "./passes/lower-inexact-counts";
import { unroll } from "./passes/unroll";
import { unrollAndJam } from "./passes/unroll-and-jam";
import { validateExactness } from "./passes/validate-exactness";
import { vectorise } from "./passes/vectorise";

export interface KernelPlan {
  readonly program: Program;
  /** Undefined when a loop was vectorised. */
  readonly obstacleToSimd: string | undefined;
}

/** From a nest's source to a program that is ready to emit. Throws Unsupported if it cannot be a kernel. */
export function planKernel(context: Context, nest: Construct): KernelPlan {
  const program = lowerNest(context, nest);
  inferIntegerInputs(program);
  inferBounds(program);
  lowerInexactCounts(program);
  validateExactness(program);
  const obstacleToSimd = vectorise(program);
  unrollAndJam(program);
  unroll(program);
  hoistLoads(program);
  return { program, obstacleToSimd };
}
