// Makes JavaScript values from what a kernel has left in its results.
import type { Location } from "../model/location";
import { TYPED_ARRAY_TYPES } from "./builtins";
import type { Column } from "./columns";
import { valueOfLiteral } from "./description";
import type { Described } from "./description";
import type { Frame } from "./frame";
import type { Output, Recipe } from "./variant";

export interface Results {
  readonly inputs: readonly unknown[];
  /** The area's cells, and that of the first result. */
  readonly numbers: Float64Array;
  readonly bigints: BigInt64Array;
  readonly first: number;
  readonly frame?: Frame;
}

export function valueOf(recipe: Recipe, results: Results): unknown {
  const part = (inner: Recipe): unknown => valueOf(inner, results);
  const fieldsOf = (fields: readonly (readonly [string, Recipe])[]): PropertyDescriptorMap =>
    Object.getOwnPropertyDescriptors(Object.fromEntries(fields.map(([key, field]) => [key, part(field)])));
  switch (recipe[0]) {
    case "result": {
      const position = results.first + recipe[1];
      const type = recipe[2];
      if (type === "number" || type === "boolean")
        return type === "number" ? results.numbers[position] : results.numbers[position] !== 0;
      return type === "unsigned" ? BigInt.asUintN(64, results.bigints[position]) : results.bigints[position];
    }
    case "slot":
      return results.inputs[recipe[1]];
    case "item":
      return (results.inputs[recipe[1]] as Column).values[part(recipe[2]) as number];
    case "choice":
      return part((recipe[1].find(([when]) => part(when)) ?? recipe[1][0])[1]);
    case "text":
      return recipe[1].map(piece => `${part(piece)}`).join("");
    case "object":
      return Object.create(
        recipe[1] === null ? Object.prototype : (results.inputs[recipe[1]] as object),
        fieldsOf(recipe[2]),
      );
    case "list": {
      const list = Object.assign([], Object.fromEntries(recipe[2].map(([key, item]) => [key, part(item)])));
      const name = [...TYPED_ARRAY_TYPES].find(([, type]) => type === recipe[1])?.[0];
      return name === undefined ? list : globalThis[name as "Int8Array"].from(list);
    }
    case "location":
      return results.frame!.levels[recipe[1]].locationAt(part(recipe[2]) as number);
    case "shifted":
      return (part(recipe[1]) as Location).plus(part(recipe[2]) as number);
    default:
      return valueOfLiteral(recipe);
  }
}

export function storeOutputs(outputs: readonly Output[], results: Results): void {
  const { inputs } = results;
  for (const { target, key, owner, value: recipe } of outputs) {
    const value = valueOf(recipe, results);
    if (typeof key === "string") (inputs[target] as Record<string, unknown>)[key] = value;
    else if (owner === undefined) (inputs[target] as Described).links!(key, value);
    else (inputs[target] as Described).links!(key, inputs[owner], value);
  }
}
