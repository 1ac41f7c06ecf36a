// Locations, and the array accesses that they subscript.
import type ts from "typescript";
import type { BinaryDType } from "../../../runtime/memory/dtype";
import { dtypesOf, intrinsicOf, kindOf, unwrap } from "../../analyze/recognize";
import { receiverOf } from "../../nests/construct";
import { field, literal } from "../../nests/invariant";
import type { Origin } from "../../nests/signature";
import { variableOf } from "../../nests/symbols";
import { binary, constant, dimensionParameter, numberIn, plus, read, toNumber, truthy, unary } from "../build";
import type { Access, Expr } from "../nodes";
import { scalarInput } from "./captured";
import { lowerExpression, lowerNumber } from "./expression";
import { unsupported } from "./lowering";
import type { Lowering, Place } from "./lowering";

export const isLocation = ({ context }: Lowering, node: ts.Node): boolean =>
  kindOf(context, context.checker.getTypeAtLocation(node)) === "location";

export function lowerLocation(lowering: Lowering, expression: ts.Expression): Place {
  const { context, program } = lowering;
  const { ts } = context;
  const node = unwrap(context, expression);
  const symbol = ts.isIdentifier(node) ? variableOf(context, node) : undefined;
  const binding = symbol && lowering.bindings.get(symbol);
  if (binding?.kind === "location") return binding;

  const intrinsic =
    ts.isCallExpression(node) && !ts.isOptionalChain(node) && node.arguments.length === 1
      ? intrinsicOf(context, node)
      : undefined;
  if (ts.isCallExpression(node) && (intrinsic === "Location.plus" || intrinsic === "Location.minus")) {
    const place = lowerLocation(lowering, receiverOf(context, node));
    const distance = lowering.keep(lowerNumber(lowering, node.arguments[0]));
    if (!Number.isSafeInteger(numberIn(distance))) {
      const [low, high] = [Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER].map(constant);
      if (distance.kind === "constant") throw unsupported(node, "shifts by a fraction");
      lowering.emit({
        kind: "check",
        value: distance,
        low,
        high,
        fault: lowering.fault({ kind: "fraction", target: 0, dimension: 0 }, node),
      });
    }
    return { ...place, shift: plus(place.shift, intrinsic === "Location.plus" ? distance : unary("negate", distance)) };
  }

  const invariant = lowering.invariant(node);
  if (invariant === undefined) throw unsupported(node, "is a location that the compiler cannot follow");
  const index = (): Expr => {
    const variable = scalarInput(lowering, field(invariant, literal("index"), true), "number");
    program.scalars[variable.source!.index].integers ??= [-(2 ** 31), 2 ** 31 - 1];
    return read(variable);
  };
  return { kind: "location", origin: { location: program.signature.input(invariant) }, index, shift: constant(0) };
}

/** `a.at(…)`, or with `storing`, `a.set(…)`. */
export function lowerAccess(lowering: Lowering, call: ts.CallExpression, storing: boolean): Expr | undefined {
  const { context, program } = lowering;
  const receiver = receiverOf(context, call);
  const array = lowering.invariant(receiver);
  if (array === undefined) throw unsupported(receiver, "is not the same array throughout the loop");
  if (storing && call.arguments.length === 0) throw unsupported(call);
  const dtypes = numericDTypesOf(lowering, receiver);
  const [dtype] = dtypes;
  const subscripts = storing ? call.arguments.slice(0, -1) : call.arguments;

  const origins: Origin[] = [];
  const lowerSubscript = (subscript: ts.Expression, d: number) => (): Expr => {
    const place = isLocation(lowering, subscript) ? lowerLocation(lowering, subscript) : undefined;
    origins[d] = place?.origin ?? {};
    return place?.shift ?? lowerNumber(lowering, subscript);
  };
  const operands = lowering.inOrder([
    ...subscripts.map(lowerSubscript),
    ...(storing ? [() => lowerStored(lowering, call, dtype)] : []),
  ]);
  const offsets = operands.slice(0, subscripts.length);
  const isInteger = origins.map(origin => origin.level === undefined && origin.location === undefined);
  const shifts = offsets.map((offset, d) => (isInteger[d] ? undefined : numberIn(offset)));
  const reference = program.signature.access(array, dtypes, origins, shifts, lowering.level, storing);

  offsets.forEach((value, d) => {
    if (shifts[d] !== undefined) return;
    const low = isInteger[d] ? constant(0) : dimensionParameter(program, reference, d, "low");
    const high = dimensionParameter(program, reference, d, "high");
    lowering.emit({
      kind: "check",
      value,
      low,
      high,
      fault: lowering.fault({ kind: isInteger[d] ? "index" : "shift", target: reference, dimension: d }, call),
    });
  });
  const access: Access = { reference, dtype, offsets };
  if (storing) return void lowering.emit({ kind: "store", access, value: operands[operands.length - 1] });
  const variable = program.variable(array.key, dtype === "int64" ? "bigint" : "number");
  lowering.emit({ kind: "load", variable, access });
  return dtype === "bool" ? binary("!==", read(variable), constant(0)) : read(variable);
}

/** Where the type allows several, the kernel is built for the first, and the JavaScript tier takes the others of its kind. */
function numericDTypesOf(lowering: Lowering, array: ts.Expression): BinaryDType[] {
  const { context } = lowering;
  const dtypes = dtypesOf(context, context.checker.getTypeAtLocation(array));
  const numbers = dtypes.filter(dtype => !["int64", "bool", "object"].includes(dtype));
  if (dtypes.length === 0 || dtypes[0] === "object") throw unsupported(array, "holds objects");
  if (dtypes.length > Math.max(1, numbers.length)) throw unsupported(array, "may have dtypes of different kinds");
  return dtypes as BinaryDType[];
}

function lowerStored(lowering: Lowering, call: ts.CallExpression, dtype: BinaryDType): Expr {
  const node = call.arguments[call.arguments.length - 1];
  const value = lowerExpression(lowering, node);
  if (dtype === "bool") return toNumber(truthy(value));
  if (value.type !== (dtype === "int64" ? "bigint" : "number"))
    throw unsupported(node, `is a ${value.type}, stored in an array of ${dtype}`);
  return value;
}
