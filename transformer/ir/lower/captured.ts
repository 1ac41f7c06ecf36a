// Values from outside the nest: variables, fields and tables.
import type ts from "typescript";
import { unwrap } from "../../analyze/recognize";
import type { Invariant } from "../../nests/invariant";
import { source } from "../../nests/invariant";
import { variableOf } from "../../nests/symbols";
import { binary, constant, read, tableParameter } from "../build";
import type { Expr, Type, Variable } from "../nodes";
import { lowerNumber } from "./expression";
import { AssignsCaptured, unsupported } from "./lowering";
import type { Lowering } from "./lowering";

export function scalarInput(lowering: Lowering, invariant: Invariant, type: Type, assigned = false): Variable {
  const { program } = lowering;
  const input = program.signature.input(invariant);
  let index = program.scalars.findIndex(scalar => scalar.input === input && scalar.type === type);
  if (index < 0) index = program.scalars.push({ input, name: invariant.key, type, assigned }) - 1;
  return program.parameter({ area: "scalars", index, cell: 0 }, invariant.key, type, assigned);
}

export function lowerName(lowering: Lowering, name: ts.Identifier): Expr {
  const symbol = variableOf(lowering.context, name);
  const binding = symbol && lowering.bindings.get(symbol);
  if (binding?.kind === "value") return binding.value;
  if (binding?.kind === "variable" || (symbol !== undefined && lowering.assigned.has(symbol)))
    return read(variableToAssign(lowering, name));
  return lowerInput(lowering, name);
}

/** A number, boolean or bigint that is read once, above the nest. */
export function lowerInput(lowering: Lowering, node: ts.Expression): Expr {
  const invariant = lowering.invariant(node);
  const type = inputType(lowering, node);
  if (type === undefined) throw unsupported(node, "is not a number, boolean or bigint");
  if (invariant === undefined) throw unsupported(node, "cannot be read once, above the loop");
  return valueOf(lowering, invariant, type);
}

export const valueOf = (lowering: Lowering, invariant: Invariant, type: Type): Expr =>
  invariant.kind === "literal" && typeof invariant.value === "number"
    ? constant(invariant.value)
    : read(scalarInput(lowering, invariant, type));

export function tableOf({ program }: Lowering, invariant: Invariant, rank: 1 | 2): number {
  const input = program.signature.input(invariant);
  const known = program.tables.findIndex(table => table.input === input && table.rank === rank);
  return known >= 0 ? known : program.tables.push({ input, name: invariant.key, rank }) - 1;
}

/** The guard checks the type at run time, so an `undefined` that the types allow need not stop a kernel. */
function inputType(lowering: Lowering, node: ts.Expression): Type | undefined {
  const { checker } = lowering.context;
  return lowering.scalarTypeOf(checker.getNonNullableType(checker.getTypeAtLocation(node)));
}

export function variableToAssign(lowering: Lowering, target: ts.Expression): Variable {
  const { context, program } = lowering;
  const name = unwrap(context, target);
  const symbol = context.ts.isIdentifier(name) ? variableOf(context, name) : undefined;
  if (symbol === undefined || !context.ts.isIdentifier(name))
    throw unsupported(target, "is assigned, and a kernel can assign only variables");
  const binding = lowering.bindings.get(symbol);
  if (binding?.kind === "variable") return binding.variable;
  const type = lowering.scalarTypeOf(context.checker.getTypeOfSymbol(symbol));
  if (binding !== undefined || type === undefined || !lowering.isCaptured(symbol, name))
    throw unsupported(target, "is assigned, and is not a numeric variable");
  if (!lowering.assigned.has(symbol)) throw new AssignsCaptured(symbol);
  const variable = scalarInput(lowering, source(name), type, true);
  program.outputs.push({ name, variable });
  lowering.bindings.set(symbol, { kind: "variable", variable });
  return variable;
}

/** `params.dt`, `weights[2]`, `weights[k]` or `weights[r][c]` */
export function lowerObjectPart(
  lowering: Lowering,
  node: ts.PropertyAccessExpression | ts.ElementAccessExpression,
): Expr {
  const { context, program } = lowering;
  const { ts } = context;
  if (ts.isPropertyAccessExpression(node) || lowering.invariant(node) !== undefined) return lowerInput(lowering, node);
  const object = unwrap(context, node.expression);
  const row = lowering.invariant(object);
  const rows =
    row === undefined && ts.isElementAccessExpression(object) ? lowering.invariant(object.expression) : undefined;
  const invariant = row ?? rows;
  if (invariant === undefined || inputType(lowering, node) !== "number")
    throw unsupported(node, "is not an element of a captured array of numbers");

  const rank = row === undefined ? 2 : 1;
  const table = tableOf(lowering, invariant, rank);
  const rowIndex =
    rank === 1
      ? constant(0)
      : lowering.keep(lowerNumber(lowering, (object as ts.ElementAccessExpression).argumentExpression));
  const column = lowering.keep(lowerNumber(lowering, node.argumentExpression));
  if (rank === 2) {
    const high = binary("-", tableParameter(program, table, "rows"), constant(1));
    lowering.emit({
      kind: "check",
      value: rowIndex,
      low: constant(0),
      high,
      detail: column,
      fault: lowering.fault({ kind: "row", target: table, dimension: 0 }, node),
    });
  }
  return { kind: "element", type: "number", table, row: rowIndex, column };
}
