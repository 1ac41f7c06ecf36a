// Decides the tiers of one nest. The build, the editor and `hpts explain` all read this.
import type ts from "typescript";
import type { Tier } from "../../runtime/compiled/site";
import type { Context } from "../analyze/context";
import { Unsupported } from "../../kernel/ir/nodes";
import { planKernel } from "../../kernel/pipeline";
import type { KernelPlan } from "../../kernel/pipeline";
import { constructOf, obstacleInCall } from "./construct";
import type { Construct } from "./construct";
import { someNode, variableOf, writesTo } from "./symbols";

export interface Nest {
  readonly construct: Construct;
  readonly tier: Tier;
  /** What kept it from the tier above. */
  readonly reason: string;
  readonly kernel: KernelPlan | undefined;
}

/** The nest that starts at `node`, if one does. An `at` is one only when there is a loop in it. */
export function nestAt(context: Context, node: ts.Node): Nest | undefined {
  const construct = constructOf(context, node);
  if (construct === undefined || (construct.form === "at" && !loops(context, construct))) return undefined;
  const obstacle = obstacleInCall(context, construct);
  if (obstacle !== undefined) return { construct, tier: "library", reason: obstacle, kernel: undefined };

  try {
    const kernel = planKernel(context, construct);
    return {
      construct,
      tier: kernel.obstacleToSimd === undefined ? "simd" : "wasm",
      reason: kernel.obstacleToSimd ?? "",
      kernel,
    };
  } catch (thrown) {
    if (!(thrown instanceof Unsupported)) throw thrown;
    const unspliceable = obstacleToSplicing(context, construct);
    return {
      construct,
      tier: unspliceable ? "library" : "js",
      reason: unspliceable ? `${unspliceable}, and ${thrown.message}` : thrown.message,
      kernel: undefined,
    };
  }
}

function loops(context: Context, { body, inline }: Construct): boolean {
  const isLoop = (node: ts.Node): boolean =>
    context.ts.isIterationStatement(node, false) || (constructOf(context, node)?.form ?? "at") !== "at";
  return inline && someNode(body!, isLoop);
}

/** Why a body would mean something else as a block than as a function. */
export function obstacleToSplicing(context: Context, construct: Construct): string | undefined {
  const { ts } = context;
  const body = construct.body!;
  if (!construct.inline) return "its body is not written in the call";
  const declaresVar = (node: ts.Node): boolean =>
    ts.isVariableDeclarationList(node) && !(node.flags & ts.NodeFlags.BlockScoped);
  if (someNode(body.body, declaresVar, ts.isFunctionLike)) return "its body declares a var";
  if (body.parameters.some(({ name }) => writesTo(context, variableOf(context, name as ts.Identifier)!).length > 0))
    return "its body assigns to a location";
  if (ts.isArrowFunction(body)) return undefined;
  const isOwn = (node: ts.Node): boolean =>
    node.kind === ts.SyntaxKind.ThisKeyword ||
    ts.isMetaProperty(node) ||
    (ts.isIdentifier(node) && (node.text === "arguments" || node.text === body.name?.text));
  return someNode(body.body, isOwn) ? "its body is a function that uses this, arguments or its own name" : undefined;
}
