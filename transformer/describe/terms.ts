// Expressions as terms.
import type ts from "typescript";
import { literalOf } from "../../runtime/compiled/description";
import type { Target, Term } from "../../runtime/compiled/description";
import { constantOf } from "../analyze/constants";
import { symbolOf, unwrap } from "../analyze/recognize";
import { isAssignment, lineOf } from "../analyze/syntax";
import { functionTerm } from "./code";
import { assignedPattern } from "./patterns";
import { privateKeyOf, unknown } from "./scope";
import type { Scope } from "./scope";

type Access = ts.PropertyAccessExpression | ts.ElementAccessExpression;
type UnaryOperator = Extract<Term, { 0: "unary" }>[1];

const UNKNOWN_PHRASES: Readonly<Partial<Record<keyof typeof ts.SyntaxKind, string>>> = {
  AwaitExpression: "an await",
  YieldExpression: "a yield",
  RegularExpressionLiteral: "a regular expression",
  DeleteExpression: "a delete",
  ClassExpression: "a class expression",
  TaggedTemplateExpression: "a tagged template",
  OmittedExpression: "an array with holes",
  ImportKeyword: "an import()",
};

export function termOf(scope: Scope, expression: ts.Expression): Term {
  const { ts } = scope.context;
  const node = unwrap(scope.context, expression);
  const term = partOf(scope, node);
  return ts.isOptionalChain(node) ? ["chain", term] : term;
}

/** As `termOf`, but an optional chain is left open. */
function partOf(scope: Scope, node: ts.Expression): Term {
  const { context } = scope;
  const { ts } = context;
  const term = (part: ts.Expression): Term => termOf(scope, part);
  if (ts.isIdentifier(node)) return nameTerm(scope, node);
  if (ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node)) {
    const constant = constantOf(context, node) ?? localEnumValue(scope, node);
    return constant === undefined ? accessOf(scope, node, false) : literalOf(constant);
  }
  if (ts.isCallExpression(node))
    return ["call", lineOf(nameOrWhole(scope, node)), headOf(scope, node), node.arguments.map(term)];
  if (ts.isNewExpression(node)) return ["new", lineOf(node), term(node.expression), node.arguments?.map(term) ?? []];
  if (ts.isBinaryExpression(node)) return binaryTerm(scope, node);
  if (ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node)) return unaryTerm(scope, node);
  if (ts.isNumericLiteral(node)) return literalOf(Number(node.text));
  if (ts.isBigIntLiteral(node)) return literalOf(BigInt(node.text.slice(0, -1)));
  if (ts.isStringLiteralLike(node)) return ["string", node.text];
  if (ts.isConditionalExpression(node))
    return ["choose", term(node.condition), term(node.whenTrue), term(node.whenFalse)];
  if (ts.isSpreadElement(node)) return ["spread", term(node.expression)];
  if (ts.isArrayLiteralExpression(node)) return ["array", node.elements.map(term)];
  if (ts.isObjectLiteralExpression(node)) return objectTerm(scope, node);
  if (ts.isArrowFunction(node) || ts.isFunctionExpression(node)) return functionTerm(scope, node);
  if (ts.isTypeOfExpression(node)) return ["unary", "typeof", term(node.expression)];
  if (ts.isVoidExpression(node)) return ["unary", "void", term(node.expression)];
  if (ts.isExpressionWithTypeArguments(node)) return term(node.expression);
  if (ts.isTemplateExpression(node)) {
    const spans = node.templateSpans.flatMap((span): Term[] => [term(span.expression), ["string", span.literal.text]]);
    return ["template", [["string", node.head.text], ...spans]];
  }
  return keywordTerm(scope, node);
}

function keywordTerm(scope: Scope, node: ts.Expression): Term {
  const { SyntaxKind } = scope.context.ts;
  switch (node.kind) {
    case SyntaxKind.TrueKeyword:
    case SyntaxKind.FalseKeyword:
      return ["boolean", node.kind === SyntaxKind.TrueKeyword];
    case SyntaxKind.NullKeyword:
      return ["null"];
    case SyntaxKind.ThisKeyword:
      return scope.capturesThis(node) ? scope.outer(node, false) : ["this"];
    case SyntaxKind.SuperKeyword: {
      const owner = scope.classLink(node);
      return owner ? ["super", owner.link, owner.isStatic] : unknown(node, "a super outside a class's own method");
    }
  }
  const known = Object.entries(UNKNOWN_PHRASES).find(
    ([kind]) => SyntaxKind[kind as keyof typeof SyntaxKind] === node.kind,
  );
  return unknown(node, known?.[1] ?? `\`${node.getText().slice(0, 40)}\``);
}

/** A stack trace shows a call of a method at the method's name. */
function nameOrWhole({ context: { ts } }: Scope, call: ts.CallExpression): ts.Node {
  return ts.isPropertyAccessExpression(call.expression) ? call.expression.name : call;
}

/** The object or callee of `node`, which may be a part of the same optional chain. */
function headOf(scope: Scope, node: Access | ts.CallExpression): Term {
  const { ts } = scope.context;
  const continues = ts.isOptionalChain(node) && ts.isOptionalChain(node.expression);
  const head = continues ? partOf(scope, unwrap(scope.context, node.expression)) : termOf(scope, node.expression);
  return node.questionDotToken === undefined ? head : ["optional", head];
}

function nameTerm(scope: Scope, name: ts.Identifier): Term {
  const { context } = scope;
  if (name.text === "undefined" && symbolOf(context, name)?.valueDeclaration === undefined) return ["undefined"];
  const constant = constantOf(context, name);
  return constant === undefined ? variableTerm(scope, name, false) : literalOf(constant);
}

export function variableTerm(scope: Scope, name: ts.Identifier, isWritten: boolean): Term {
  if (scope.localDeclarationOf(name) !== undefined) return ["local", scope.numberOf(name)];
  if (!scope.isOutOfReach(name)) return scope.outer(name, isWritten);
  return unknown(name, name.text === "arguments" ? "`arguments`" : "a function expression's own name");
}

/** A `const enum` of the described code has no object. */
function localEnumValue(scope: Scope, node: Access): string | number | undefined {
  const { ts, checker } = scope.context;
  const declaration = ts.isIdentifier(node.expression) ? scope.localDeclarationOf(node.expression) : undefined;
  return declaration && ts.isEnumDeclaration(declaration) ? checker.getConstantValue(node) : undefined;
}

export function accessOf(scope: Scope, node: Access, isWritten: boolean): Term {
  const { context, table } = scope;
  const { ts } = context;
  if (scope.isQualifiedName(node)) return scope.outer(node, isWritten);
  if (ts.isElementAccessExpression(node))
    return ["get", lineOf(node), headOf(scope, node), termOf(scope, node.argumentExpression)];
  const { text: name } = node.name;
  const line = lineOf(node.name);
  if (!ts.isPrivateIdentifier(node.name)) return ["get", line, headOf(scope, node), ["string", name]];

  const member = symbolOf(context, node)?.valueDeclaration ?? privateMemberNamed(scope, node.name);
  const isMethod = member !== undefined && ts.isMethodDeclaration(member);
  if (
    !isMethod &&
    (member === undefined || !ts.isPropertyDeclaration(member) || ts.isAutoAccessorPropertyDeclaration(member))
  )
    return unknown(node, "a private accessor");
  const read = table.add(isMethod ? { kind: "privateMethod", method: member } : { kind: "readPrivate", name }, name);
  const write = isMethod ? -1 : table.add({ kind: "writePrivate", name }, name);
  return ["private", line, headOf(scope, node), privateKeyOf(member), read, write];
}

/** For an object whose type does not tell. */
function privateMemberNamed({ context: { ts } }: Scope, name: ts.PrivateIdentifier): ts.ClassElement | undefined {
  for (let owner: ts.Node | undefined = name; owner !== undefined; owner = owner.parent) {
    const member = ts.isClassLike(owner) && owner.members.find(each => each.name?.getText() === name.text);
    if (member) return member;
  }
  return undefined;
}

export const isTarget = (term: Term): term is Target => ["local", "outer", "get", "private"].includes(term[0]);

/** What an expression that is assigned stands for: a `Target`, or else an `unknown`. */
export function assignedTerm(scope: Scope, expression: ts.Expression): Term {
  const { ts } = scope.context;
  const node = unwrap(scope.context, expression);
  if (ts.isIdentifier(node)) return variableTerm(scope, node, true);
  if (ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node)) return accessOf(scope, node, true);
  return unknown(node, "an assignment to what is no variable");
}

function binaryTerm(scope: Scope, node: ts.BinaryExpression): Term {
  const { context } = scope;
  const { left, right } = node;
  const operator = context.ts.tokenToString(node.operatorToken.kind)!;
  if (context.ts.isPrivateIdentifier(left)) return unknown(left, "a test for a private field");
  if (!isAssignment(context, node)) return ["binary", operator, termOf(scope, left), termOf(scope, right)];
  const pattern = assignedPattern(scope, left);
  if (pattern === undefined) return unknown(left, `an assignment to \`${left.getText()}\``);
  return ["assign", operator.slice(0, -1), pattern, termOf(scope, right)];
}

function unaryTerm(scope: Scope, node: ts.PrefixUnaryExpression | ts.PostfixUnaryExpression): Term {
  const { ts } = scope.context;
  const operator = ts.tokenToString(node.operator)!;
  if (operator !== "++" && operator !== "--") return ["unary", operator as UnaryOperator, termOf(scope, node.operand)];
  const target = assignedTerm(scope, node.operand);
  return isTarget(target) ? ["update", operator, ts.isPrefixUnaryExpression(node), target] : target;
}

export function keyOf(scope: Scope, name: ts.PropertyName): Term {
  return scope.context.ts.isComputedPropertyName(name) ? termOf(scope, name.expression) : ["string", name.text];
}

function objectTerm(scope: Scope, node: ts.ObjectLiteralExpression): Term {
  const { ts } = scope.context;
  const fields: [Term | null, Term][] = [];
  for (const field of node.properties) {
    if (ts.isAccessor(field)) return unknown(field, "an accessor in an object literal");
    if (ts.isSpreadAssignment(field)) {
      fields.push([null, termOf(scope, field.expression)]);
    } else if (ts.isPropertyAssignment(field)) {
      if (/^["']?__proto__["']?$/.test(field.name.getText())) return unknown(field, "a literal with a prototype");
      fields.push([keyOf(scope, field.name), termOf(scope, field.initializer)]);
    } else {
      const value = ts.isMethodDeclaration(field) ? functionTerm(scope, field) : termOf(scope, field.name);
      fields.push([keyOf(scope, field.name), value]);
    }
  }
  return ["object", fields];
}
