// `on`, `at` and `overall`.
import type ts from "typescript";
import type { Context } from "../../analyze/context";
import type { RangeFact } from "../../analyze/facts/facts";
import type { Frame } from "../../analyze/facts/frame";
import { headersOf } from "../../analyze/facts/intrinsics";
import { isDistributed, isSequential } from "../../analyze/facts/ranges";
import { constructAround, contains, functionOf } from "../../analyze/syntax";
import type { Construct } from "../../analyze/syntax";
import { finding } from "../finding";
import type { Finding } from "../finding";
import { checkIndex } from "./bounds";

export function checkConstruct(frame: Frame, construct: Construct): (Finding | undefined)[] {
  const ranges = rangesOf(frame, construct);
  const index = construct.name === "at" ? construct.call.arguments[1] : undefined;
  return [
    index && ranges[0] && checkIndex(frame, ranges[0], index),
    checkNesting(frame, construct, ranges),
    checkBody(frame.context, construct),
  ];
}

const rangesOf = (frame: Frame, construct: Construct): (RangeFact | undefined)[] =>
  headersOf(frame, construct).map(header => header?.range);

function checkNesting(
  frame: Frame,
  construct: Construct,
  ranges: readonly (RangeFact | undefined)[],
): Finding | undefined {
  const bound = enclosing(frame.context, construct.call).flatMap(outer => rangesOf(frame, outer));
  for (const [k, inner] of ranges.entries()) {
    const outer =
      inner &&
      [...bound, ...ranges.slice(0, k)].find(range => range?.distribution.dimension === inner.distribution.dimension);
    if (inner === undefined || outer === undefined || isSequential(inner)) continue;
    const wrong = isDistributed(inner) || isDistributed(outer) ? undefined : "if-distributed";
    return finding(
      "NESTED_DIMENSION",
      construct.headers[k],
      { inner: inner.name, outer: outer.name },
      { about: [inner, outer], wrong },
    );
  }
  return undefined;
}

/** The constructs that are running at `node`. Any other function around it may be called from elsewhere. */
function enclosing(context: Context, node: ts.Node): Construct[] {
  const body = context.ts.findAncestor(node.parent, context.ts.isFunctionLike);
  const construct = body && constructAround(context, body);
  return construct === undefined ? [] : [construct, ...enclosing(context, construct.call)];
}

function checkBody(context: Context, { name, body }: Construct): Finding | undefined {
  const { ts, checker } = context;
  const declaration = functionOf(context, body);
  const keyword = declaration?.modifiers?.find(modifier => modifier.kind === ts.SyntaxKind.AsyncKeyword);
  const mark = keyword ?? declaration?.asteriskToken;
  const returnsPromise = (signature: ts.Signature): boolean => signature.getReturnType().symbol?.name === "Promise";
  const signatures = mark === undefined ? checker.getTypeAtLocation(body).getCallSignatures() : [];
  if (mark === undefined && !(signatures.length > 0 && signatures.every(returnsPromise))) return undefined;
  const problem = keyword ? "is async" : mark ? "is a generator" : "returns a promise";
  return finding(
    "ASYNC_BODY",
    mark && contains(body, mark) ? mark : body,
    { construct: name, problem },
    { wrong: "as-written" },
  );
}
