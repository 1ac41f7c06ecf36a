// How each loop nest will run, as far as the source tells.
import type ts from "typescript";
import type { Context } from "../analyze/context";
import { loopAt, obstacleInCall } from "../analyze/nests";

export interface NestReport {
  readonly call: ts.CallExpression;
  readonly tier: string;
  readonly reason: string;
}

export function explainNests(context: Context, file: ts.SourceFile): NestReport[] {
  const reports: NestReport[] = [];
  const visit = (node: ts.Node): void => {
    const construct = loopAt(context, node);
    if (construct === undefined) return node.forEachChild(visit);
    const obstacle = obstacleInCall(context, construct);
    reports.push({ call: construct.call, tier: obstacle ? "library" : "unknown", reason: obstacle ?? "" });
  };
  visit(file);
  return reports;
}
