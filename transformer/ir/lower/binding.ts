// Declarations: of variables, parameters and destructured fields.
import type ts from "typescript";
import { unwrap } from "../../analyze/recognize";
import { field, literal } from "../../nests/invariant";
import type { Invariant } from "../../nests/invariant";
import { variableOf, writesTo } from "../../nests/symbols";
import { valueOf } from "./captured";
import { lowerExpression, lowerTuple, zeroOf } from "./expression";
import { isLocation, lowerLocation } from "./location";
import { unsupported } from "./lowering";
import type { Binding, Lowering } from "./lowering";

/** Evaluates an expression of any kind that a name can stand for. */
export function bindingOf(lowering: Lowering, expression: ts.Expression): Binding {
  const { ts, checker } = lowering.context;
  const node = unwrap(lowering.context, expression);
  if (isLocation(lowering, node)) return lowerLocation(lowering, node);
  const invariant = lowering.invariant(node);
  if (
    invariant !== undefined &&
    lowering.scalarTypeOf(checker.getNonNullableType(checker.getTypeAtLocation(node))) === undefined
  ) {
    // The guard evaluates it even if nothing uses it, as that may throw.
    if (invariant.kind !== "source") lowering.program.signature.input(invariant);
    return { kind: "object", invariant };
  }
  if (ts.isArrowFunction(node) || ts.isFunctionExpression(node)) return { kind: "function" };
  return {
    kind: "value",
    value: lowering.keep(
      lowerExpression(lowering, node),
      ts.isVariableDeclaration(node.parent) ? node.parent.name.getText() : "t",
    ),
    invariant,
  };
}

export function lowerDeclarations(lowering: Lowering, list: ts.VariableDeclarationList): void {
  const { ts } = lowering.context;
  const flavour = list.flags & ts.NodeFlags.BlockScoped;
  if (flavour !== ts.NodeFlags.Let && flavour !== ts.NodeFlags.Const) throw unsupported(list, "is not a let or const");
  for (const declaration of list.declarations) {
    const { name, initializer } = declaration;
    const tuple =
      initializer && ts.isArrayBindingPattern(name) && lowering.invariant(initializer) === undefined
        ? lowerTuple(lowering, initializer, name.elements.length)
        : undefined;
    if (tuple !== undefined) {
      (name as ts.ArrayBindingPattern).elements.forEach((element, position) => {
        if (!ts.isBindingElement(element) || element.initializer !== undefined || element.dotDotDotToken !== undefined)
          throw unsupported(name);
        bind(lowering, element.name, { kind: "value", value: tuple[position] });
      });
      continue;
    }
    if (initializer !== undefined) {
      bind(lowering, name, bindingOf(lowering, initializer));
      continue;
    }
    // The type checker has seen to it that the variable is assigned before it is read.
    const type = lowering.scalarType(name);
    if (type === undefined) throw unsupported(declaration, "has no numeric type");
    bind(lowering, name, { kind: "value", value: zeroOf(type) });
  }
}

export function bind(lowering: Lowering, name: ts.BindingName, binding: Binding): void {
  const { context, program } = lowering;
  if (!context.ts.isIdentifier(name)) return bindParts(lowering, name, binding);
  const symbol = variableOf(context, name)!;
  if (writesTo(context, symbol).length > 0) {
    if (binding.kind !== "value") throw unsupported(name, "is reassigned, and is not a numeric variable");
    const variable = program.variable(name.text, binding.value.type, true);
    lowering.assign(variable, binding.value, true);
    binding = { kind: "variable", variable };
  }
  lowering.bindings.set(symbol, binding);
}

/** `const { dt, dx } = params` or `const [a, b] = weights` */
function bindParts(lowering: Lowering, pattern: ts.BindingPattern, whole: Binding): void {
  const { ts, checker } = lowering.context;
  const isList = ts.isArrayBindingPattern(pattern);
  if (whole.kind !== "object" || (isList && !checker.isArrayLikeType(checker.getTypeAtLocation(pattern))))
    throw unsupported(pattern, "takes apart something made in the loop");
  pattern.elements.forEach((element: ts.ArrayBindingElement, position: number) => {
    if (ts.isOmittedExpression(element)) return;
    const key = element.propertyName ?? element.name;
    if (element.initializer !== undefined || element.dotDotDotToken !== undefined || (!isList && !ts.isIdentifier(key)))
      throw unsupported(element);
    bind(
      lowering,
      element.name,
      invariantBinding(
        lowering,
        field(whole.invariant, literal(isList ? position : key.getText()), false),
        element.name,
      ),
    );
  });
}

/** What `name` stands for when it is given an invariant. */
export function invariantBinding(lowering: Lowering, invariant: Invariant, name: ts.BindingName): Binding {
  const type = lowering.scalarType(name);
  if (type !== undefined) return { kind: "value", value: valueOf(lowering, invariant, type), invariant };
  if (invariant.kind !== "list") lowering.program.signature.input(invariant);
  return { kind: "object", invariant };
}
