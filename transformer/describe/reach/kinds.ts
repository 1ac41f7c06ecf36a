// Signatures by coarse kind: enough to tell which functions a call of an unknown value cannot reach.
import type ts from "typescript";
import type { Context } from "../../analyze/context";
import { kindOf } from "../../analyze/recognize";

export type CoarseKind = "number" | "boolean" | "string" | "location" | "promise" | "object" | "void" | "any";

export interface CallShape {
  readonly isNew: boolean;
  /** Undefined where any operands may be given. */
  readonly operands: readonly CoarseKind[] | undefined;
  readonly result: CoarseKind;
}

export function coarseKindOf(context: Context, type: ts.Type): CoarseKind {
  const { TypeFlags } = context.ts;
  if (type.isUnion()) {
    const kinds = new Set(type.types.map(member => coarseKindOf(context, member)));
    if (kinds.size > 1) kinds.delete("void");
    return kinds.size === 1 ? [...kinds][0] : "any";
  }
  if (type.flags & (TypeFlags.NumberLike | TypeFlags.BigIntLike)) return "number";
  if (type.flags & TypeFlags.BooleanLike) return "boolean";
  if (type.flags & TypeFlags.StringLike) return "string";
  if (type.flags & (TypeFlags.VoidLike | TypeFlags.Null)) return "void";
  if (!(type.flags & TypeFlags.Object)) return "any";
  if (kindOf(context, type) === "location") return "location";
  return type.getProperty("then") === undefined ? "object" : "promise";
}

function parameterKinds(context: Context, signature: ts.Signature): CoarseKind[] | undefined {
  const { ts, checker } = context;
  const last = signature.parameters.at(-1)?.valueDeclaration;
  if (last !== undefined && ts.isParameter(last) && last.dotDotDotToken !== undefined) return undefined;
  return signature.parameters.map(parameter => coarseKindOf(context, checker.getTypeOfSymbol(parameter)));
}

export function shapeOfSignature(context: Context, signature: ts.Signature, isNew: boolean): CallShape {
  return {
    isNew,
    operands: parameterKinds(context, signature),
    result: coarseKindOf(context, signature.getReturnType()),
  };
}

/** The ways in which a value of this type can be called. */
export function shapesOfType(context: Context, declared: ts.Type, isNew: boolean): CallShape[] {
  const { checker } = context;
  const type = checker.getApparentType(checker.getNonNullableType(declared));
  const signatures = (type.isUnion() ? type.types : [type]).flatMap(member =>
    isNew ? member.getConstructSignatures() : member.getCallSignatures(),
  );
  return signatures.map(signature => shapeOfSignature(context, signature, isNew));
}

const agree = (a: CoarseKind, b: CoarseKind): boolean => a === b || a === "any" || b === "any";

/** Whether a call of this shape may be a call of `candidate`. */
export function fits(context: Context, shape: CallShape, candidate: ts.SignatureDeclaration): boolean {
  const { checker } = context;
  const { operands, result } = shape;
  const signature = checker.getSignatureFromDeclaration(candidate);
  if (signature === undefined) return false;
  if (operands !== undefined) {
    const extra = candidate.parameters.filter(({ name }) => name.getText() !== "this").slice(operands.length);
    if (extra.some(each => !each.dotDotDotToken && !each.initializer && !each.questionToken)) return false;
    const kinds = parameterKinds(context, signature) ?? [];
    if (!kinds.every((kind, k) => k >= operands.length || agree(kind, operands[k]))) return false;
  }
  return result === "void" || agree(result, coarseKindOf(context, signature.getReturnType()));
}
