// Writes the comparisons of the compiler of loops more briefly, where their types show that it makes no difference.
// The runtime's are left alone: they are hot, and a program may hand it values of other types than are declared.
import ts from "typescript";
import { sourceOf } from "./sources.mjs";

const { EqualsEqualsEqualsToken, ExclamationEqualsEqualsToken } = ts.SyntaxKind;
const { BooleanLike, NumberLike, Object: AnyObject, Intersection, StringLike, Undefined } = ts.TypeFlags;
const OBJECTS = AnyObject | Intersection;

function typesOf(checker, node) {
  const type = checker.getTypeAtLocation(node);
  return type.isUnion() ? type.types : [type];
}

const areAll = (types, flags) => types.every(type => type.flags & (flags | Undefined));

/** `object === undefined` → `!object`, and `===` → `==` between values of one type. `textOf` gives an operand's text. */
export function brieferComparison(checker, node, textOf) {
  const isEqual = node.operatorToken?.kind === EqualsEqualsEqualsToken;
  if (!isEqual && node.operatorToken?.kind !== ExclamationEqualsEqualsToken) return undefined;
  if (!sourceOf(node.getSourceFile().fileName).startsWith("kernel/")) return undefined;
  const { left, right } = node;
  const types = [left, right].flatMap(side => typesOf(checker, side));
  if (ts.isIdentifier(right) && right.text === "undefined" && areAll(types, OBJECTS))
    return `${isEqual ? "!" : "!!"}(${textOf(left)})`;
  const isAlike = [StringLike, NumberLike, BooleanLike, OBJECTS].some(flags => areAll(types, flags));
  return isAlike ? `${textOf(left)} ${isEqual ? "==" : "!="} ${textOf(right)}` : undefined;
}
