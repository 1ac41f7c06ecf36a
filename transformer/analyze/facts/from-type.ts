// What a static type tells of a value whose origin cannot be followed.
import type ts from "typescript";
import type { Context } from "../context";
import { kindOf } from "../recognize";
import type { Fact, Named, RangeFact } from "./facts";
import { constant, unknownNumber } from "./numbers";

export function factFromType(context: Context, type: ts.Type, named: Named): Fact | undefined {
  const { ts } = context;
  if (type.isNumberLiteral()) return constant(type.value);
  if (type.flags & ts.TypeFlags.Number) return unknownNumber(named.name);
  const kind = kindOf(context, type);
  if (kind === "range") return rangeFromType(context, type, named);
  if (kind === "group") return { kind: "grid", ...named, constructed: false, dimensions: new Map() };
  const types = kind === "array" ? rangeTypesOf(context, type) : undefined;
  if (types === undefined) return undefined;
  return {
    kind: "array",
    ...named,
    ranges: types.map((range, d) =>
      rangeFromType(context, range, { name: `${named.name}.rng(${d})`, node: named.node }),
    ),
  };
}

/** Undefined for an array whose type does not tell its rank. */
export function rangeTypesOf(context: Context, array: ts.Type): readonly ts.Type[] | undefined {
  const { ts, checker } = context;
  const ranges = phantom(context, array, "ranges") as ts.TupleTypeReference | undefined;
  if (ranges === undefined || !checker.isTupleType(ranges)) return undefined;
  return ranges.target.combinedFlags & ts.ElementFlags.NonRequired ? undefined : checker.getTypeArguments(ranges);
}

function rangeFromType(context: Context, type: ts.Type, named: Named): RangeFact {
  const traits = phantom(context, type, "traits");
  const literal = (name: string): unknown => {
    const property = traits && context.checker.getPropertyOfType(traits, name);
    const value = property && context.checker.getTypeOfSymbol(property);
    return value?.isLiteral() ? value.value : undefined;
  };
  const format = literal("format") as string | undefined;
  const axis = literal("axis") as number | undefined;
  const ghosts = format === undefined || format === "block" ? undefined : 0;
  return {
    kind: "range",
    ...named,
    distribution: { format, dimension: { axis } },
    extent: unknownNumber(`${named.name}.size()`),
    ghostLo: ghosts,
    ghostHi: ghosts,
  };
}

/** The type of a property that types/phantoms.d.ts names. */
function phantom({ checker }: Context, type: ts.Type, key: string): ts.Type | undefined {
  const property = checker
    .getPropertiesOfType(checker.getApparentType(type))
    .find(({ escapedName }) => String(escapedName).startsWith(`__@${key}@`));
  return property && checker.getTypeOfSymbol(property);
}
