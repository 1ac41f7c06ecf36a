// What declarations and assignments bind, as patterns.
import type ts from "typescript";
import type { Pattern, Term } from "../../runtime/compiled/description";
import { unwrap } from "../analyze/recognize";
import type { Scope } from "./scope";
import { assignedTerm, isTarget, keyOf, termOf } from "./terms";

/** A parameter, or an element of a binding pattern, with its default and its dots. */
export function elementPattern(scope: Scope, element: ts.ParameterDeclaration | ts.BindingElement): Pattern {
  const pattern = withDefault(scope, declaredPattern(scope, element.name), element.initializer);
  return element.dotDotDotToken === undefined ? pattern : ["spread", pattern];
}

export function declaredPattern(scope: Scope, name: ts.BindingName): Pattern {
  const { ts } = scope.context;
  if (ts.isIdentifier(name)) return ["local", scope.numberOf(name)];
  if (ts.isArrayBindingPattern(name))
    return ["items", name.elements.map(item => (ts.isOmittedExpression(item) ? null : elementPattern(scope, item)))];
  const fields = name.elements.map((field): [Term | null, Pattern] =>
    field.dotDotDotToken === undefined
      ? [keyOf(scope, field.propertyName ?? (field.name as ts.Identifier)), elementPattern(scope, field)]
      : [null, declaredPattern(scope, field.name)],
  );
  return ["fields", fields];
}

function withDefault(scope: Scope, pattern: Pattern, value: ts.Expression | undefined): Pattern {
  return value === undefined ? pattern : ["default", pattern, termOf(scope, value)];
}

/** Undefined if some part of it has no description. */
export function assignedPattern(scope: Scope, expression: ts.Expression): Pattern | undefined {
  const { ts } = scope.context;
  const node = unwrap(scope.context, expression);
  if (ts.isArrayLiteralExpression(node)) {
    const items = node.elements.map(item => (ts.isOmittedExpression(item) ? null : assignedPattern(scope, item)));
    return items.every(item => item !== undefined) ? ["items", items] : undefined;
  }
  if (ts.isObjectLiteralExpression(node)) {
    const fields = node.properties.map(field => assignedField(scope, field));
    return fields.every(field => field !== undefined) ? ["fields", fields] : undefined;
  }
  if (ts.isSpreadElement(node)) {
    const rest = assignedPattern(scope, node.expression);
    return rest && ["spread", rest];
  }
  if (ts.isBinaryExpression(node)) {
    const pattern = assignedPattern(scope, node.left);
    return pattern && withDefault(scope, pattern, node.right);
  }
  const target = assignedTerm(scope, node);
  return isTarget(target) ? target : undefined;
}

function assignedField(scope: Scope, field: ts.ObjectLiteralElementLike): [Term | null, Pattern] | undefined {
  const { ts } = scope.context;
  if (ts.isSpreadAssignment(field)) {
    const rest = assignedPattern(scope, field.expression);
    return rest && [null, rest];
  }
  if (ts.isShorthandPropertyAssignment(field)) {
    const variable = assignedPattern(scope, field.name);
    return variable && [keyOf(scope, field.name), withDefault(scope, variable, field.objectAssignmentInitializer)];
  }
  const pattern = ts.isPropertyAssignment(field) ? assignedPattern(scope, field.initializer) : undefined;
  return pattern && [keyOf(scope, field.name), pattern];
}
