// A stand-in for a value of which only the type is known.
import type ts from "typescript";
import { rangeTypesOf } from "../analyze/facts/from-type";
import { dtypesOf, kindOf } from "../analyze/recognize";
import { coarseKindOf } from "../describe/reach/kinds";
import { isForeign } from "../describe/reach/values";
import { someInstance } from "./instances";
import { ABSENT, Guess, PLAUSIBLE_NUMBER, StandIn, guessed, listOf, recordOf } from "./stand-in";
import type { Value } from "./stand-in";
import { arrayStandIn, elementTypeOf, headerStandIn, rangeStandIn, typedArrayStandIn } from "./standard";
import type { World } from "./world";

const SHORT_LENGTH = 4;
const USUAL_RANK = 2;

/** `name` is what notes call the value. */
export function valueOfType(world: World, declared: ts.Type, name: string): Value {
  const { ts, checker } = world.context;
  const { TypeFlags } = ts;
  if (declared.flags & (TypeFlags.VoidLike | TypeFlags.Null)) return declared.flags & TypeFlags.Null ? null : undefined;
  const type = checker.getNonNullableType(checker.getBaseConstraintOfType(declared) ?? declared);
  if (type.isNumberLiteral() || type.isStringLiteral()) return type.value;
  if (type.flags & TypeFlags.BooleanLiteral) return checker.typeToString(type) === "true";
  if (type.flags & TypeFlags.BooleanLike) return new Guess(false, `\`${name}\`, taken to be false`);
  if (type.flags & TypeFlags.BigIntLike) return new Guess(1n);
  const own = modelValueOf(world, type, name);
  if (own !== undefined) return own;
  if (type.isUnion()) {
    const first = valueOfType(world, type.types[0], name);
    const isNumber = coarseKindOf(world.context, type) === "number";
    return guessed(first, isNumber ? undefined : `\`${name}\`, taken to be ${checker.typeToString(type.types[0])}`);
  }
  if (type.flags & TypeFlags.NumberLike) return new Guess(PLAUSIBLE_NUMBER);
  if (type.flags & TypeFlags.StringLike) return new Guess("", `\`${name}\`, taken to be ""`);
  if (!(type.flags & (TypeFlags.Object | TypeFlags.Intersection)))
    return new Guess(PLAUSIBLE_NUMBER, `\`${name}\`, taken to be a number`);
  return listOfType(world, type, name) ?? functionOfType(world, type, name) ?? objectOfType(world, type, name);
}

function modelValueOf(world: World, type: ts.Type, name: string): Value {
  const kind = kindOf(world.context, type);
  if (kind === "array") return arrayOfType(world, type, name, []);
  if (kind === "location") return recordOf(kind, { index: new Guess(1) });
  return kind === "range" ? rangeStandIn() : kind === "header" ? headerStandIn() : kind && new StandIn(kind);
}

/** `extents` has those that are known, and may tell the rank where the type does not. */
export function arrayOfType(world: World, type: ts.Type, name: string, extents: readonly Value[]): Value {
  const dtypes = dtypesOf(world.context, type);
  const known = rangeTypesOf(world.context, type)?.length ?? (extents.length || undefined);
  const rank = known ?? world.sites.rankOf(name) ?? USUAL_RANK;
  const array = arrayStandIn(
    dtypes[0],
    Array.from({ length: rank }, (_, d) => extents[d]),
  );
  return dtypes.length === 1 ? array : new Guess(array, `\`${name}\`, taken to hold ${dtypes[0]}`);
}

function listOfType(world: World, type: ts.Type, name: string): Value {
  const { checker } = world.context;
  const elementType = elementTypeOf(type.symbol?.name);
  if (elementType !== undefined) return typedArrayStandIn(elementType);
  if (checker.isTupleType(type)) {
    const items = checker.getTypeArguments(type as ts.TypeReference);
    return listOf("list", items.length, k => valueOfType(world, items[k], `${name}[${k}]`));
  }
  const item = checker.isArrayType(type) || type.symbol?.name === "ArrayLike" ? type.getNumberIndexType() : undefined;
  const length = new Guess(SHORT_LENGTH, `the length of \`${name}\`, taken to be short`);
  return item && listOf("list", length, () => valueOfType(world, item, `${name}[…]`));
}

function functionOfType(world: World, type: ts.Type, name: string): Value {
  const { context } = world;
  const signature = type.getCallSignatures()[0] ?? type.getConstructSignatures()[0];
  if (signature === undefined) return undefined;
  if (isForeign(context, type.symbol) && !context.ts.isFunctionTypeNode(type.symbol.declarations![0]))
    return new StandIn("function", { field: key => fieldOfType(world, type, key, name) });
  const kind = coarseKindOf(context, signature.getReturnType());
  const result = { value: kind === "void" ? undefined : kind === "boolean" ? true : 0.5 };
  const isPlain = ["number", "boolean", "void", "any"].includes(kind);
  return isPlain
    ? new Guess(new StandIn("function", { result }), `\`${name}\`, taken to be plain arithmetic`)
    : new Guess(new StandIn("function"), `\`${name}\`, whose source was not found`);
}

function objectOfType(world: World, type: ts.Type, name: string): Value {
  const instance = isForeign(world.context, type.symbol) ? undefined : someInstance(world, type, name);
  return (
    instance ??
    new StandIn("object", {
      field: key => fieldOfType(world, type, key, name),
      keys: () => type.getProperties().map(property => property.name),
    })
  );
}

export function fieldOfType(world: World, type: ts.Type, key: string, name: string): Value | typeof ABSENT {
  const { checker } = world.context;
  const property = type.getProperties().find(each => each.name === key);
  const field = property ? checker.getTypeOfSymbol(property) : (type.getStringIndexType() ?? type.getNumberIndexType());
  return field === undefined ? ABSENT : valueOfType(world, field, `${name}.${key}`);
}
