// Runs every check on a file, and decides which findings are proved.
import type ts from "typescript";
import { isCaught } from "../analyze/caught";
import type { Context } from "../analyze/context";
import { only } from "../analyze/facts/facts";
import { Frame } from "../analyze/facts/frame";
import { DIMS_ARGUMENT } from "../analyze/facts/intrinsics";
import { reachOf } from "../analyze/reach";
import { intrinsicOf } from "../analyze/recognize";
import { argumentsOf, constructAround, constructOf, receiverOf } from "../analyze/syntax";
import { usesHpts } from "../analyze/usage";
import { PAIRINGS, checkDims, checkPair } from "./checks/arrays";
import { checkDimensionNumber, checkTriplet } from "./checks/bounds";
import { checkConstruct } from "./checks/constructs";
import { checkCopies } from "./checks/copies";
import { checkEscape } from "./checks/escapes";
import { checkSubscripts } from "./checks/subscripts";
import { checkSweep } from "./checks/sweeps";
import type { Finding } from "./finding";

export interface Verdict {
  readonly finding: Finding;
  /** What is proved is an error. The rest is a warning in the editor, and left to the run-time checks. */
  readonly proved: boolean;
}

const verdicts = new WeakMap<ts.TypeChecker, Map<ts.SourceFile, Verdict[]>>();

export function validate(context: Context, file: ts.SourceFile): Verdict[] {
  const byFile = verdicts.get(context.checker) ?? new Map<ts.SourceFile, Verdict[]>();
  verdicts.set(context.checker, byFile);
  if (!byFile.has(file))
    byFile.set(
      file,
      usesHpts(context, file) ? findAll(Frame.of(context), file).flatMap(found => judge(Frame.of(context), found)) : [],
    );
  return byFile.get(file)!;
}

function findAll(frame: Frame, file: ts.SourceFile): Finding[] {
  const { ts } = frame.context;
  const findings: (Finding | undefined)[] = [];
  (function visit(node: ts.Node, inLoop: boolean): void {
    inLoop ||= Boolean(constructAround(frame.context, node)?.headers.length);
    if (ts.isCallExpression(node)) findings.push(...checkCall(frame, node));
    if (inLoop) findings.push(checkEscape(frame, node));
    ts.forEachChild(node, child => visit(child, inLoop));
  })(file, false);
  const all = findings.filter(found => found !== undefined);
  // Several stores may lead to one read.
  return all.filter(
    (found, k) =>
      found.wrong !== "advice" || all.findIndex(({ code, node }) => code === found.code && node === found.node) === k,
  );
}

function checkCall(frame: Frame, call: ts.CallExpression): (Finding | undefined)[] {
  const { context } = frame;
  const intrinsic = intrinsicOf(context, call);
  const operands = argumentsOf(context, call);
  if (intrinsic === undefined || operands === undefined || operands.length === 0) return [];
  const receiver = receiverOf(context, call)!;
  switch (intrinsic) {
    case "DistArray.at":
    case "DistArray.section":
      return checkSubscripts(frame, receiver, operands, intrinsic === "DistArray.section");
    case "DistArray.set":
      return [
        ...checkSubscripts(frame, receiver, operands.slice(0, -1), false),
        checkCopies(frame, call, receiver, operands),
        checkSweep(frame, call, receiver, operands),
      ];
    case "DistArray.rng":
    case "Procs.dim":
      return [checkDimensionNumber(frame, receiver, operands[0])];
    case "Range.sub":
    case "Range.for": {
      const range = only("range", frame.factOf(receiver));
      return [range && checkTriplet(frame, range, operands)];
    }
  }
  const construct = constructOf(context, call);
  const dims = operands[DIMS_ARGUMENT[intrinsic] ?? -1];
  return construct
    ? checkConstruct(frame, construct)
    : [dims && checkDims(frame, dims), PAIRINGS[intrinsic] && checkPair(frame, intrinsic, operands)];
}

function judge(frame: Frame, finding: Finding): Verdict[] {
  const { node, wrong } = finding;
  const reach = reachOf(frame, node);
  if (reach === "never" || (wrong === "at-some-locations" && reach !== "always")) return [];
  const isCertain =
    wrong === "as-written" || (wrong === undefined ? reach !== "perhaps" : wrong === "at-some-locations");
  return [{ finding, proved: isCertain && !isCaught(frame.context, node) }];
}
