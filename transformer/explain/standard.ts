// Stand-ins for the standard library, and for hpts's own objects.
import { MOST_PACE } from "../../runtime/compiled/paces";
import { ABSENT, Guess, PLAUSIBLE_NUMBER, StandIn, listOf, orUndefined, plain, recordOf } from "./stand-in";
import type { Value } from "./stand-in";

const TYPED_ARRAYS: Readonly<Record<string, string | undefined>> = {
  Float64Array: "float64",
  Float32Array: "float32",
  Int32Array: "int32",
  Uint32Array: "uint32",
  Int16Array: "int16",
  Uint16Array: "uint16",
  Int8Array: "int8",
  Uint8Array: "uint8",
  Uint8ClampedArray: "clamped",
  BigInt64Array: "int64",
};

const BUILTIN =
  /^(?:Math\.\w+|Number(?:\.is\w+)?|BigInt(?:\.as\w+)?|Boolean|isNaN|isFinite|Array(?:\.(?:from|of|isArray))?|Object\.(?:keys|values|entries))$/;

export const elementTypeOf = (name: string | undefined): string | undefined =>
  name !== undefined && Object.hasOwn(TYPED_ARRAYS, name) ? TYPED_ARRAYS[name] : undefined;

/** `name` is such as "Math.sqrt". Undefined for what no kernel knows. */
export function standardValue(name: string): Value {
  const [owner, member] = name.split(".");
  const type = elementTypeOf(owner);
  const field = (key: string): Value | typeof ABSENT =>
    standardValue(`${name}.${key}`) ?? (owner === "Math" ? Math[key as "PI"] : ABSENT);
  if (type !== undefined && member === undefined) return new StandIn(`builtin typed:${type}`, { field });
  if (type !== undefined && (member === "from" || member === "of")) return new StandIn(`builtin typed.${member}`);
  if (name === "Math") return new StandIn("object", { field });
  return BUILTIN.test(name) && !/\.[A-Z]/.test(name) ? new StandIn(`builtin ${name}`, { field }) : undefined;
}

export const typedArrayStandIn = (type: string, length: Value = new Guess(PLAUSIBLE_NUMBER)): StandIn =>
  listOf(`typed ${type}`, length, () => new Guess(type === "int64" ? 1n : 1));

export const rangeStandIn = (extent: Value = new Guess(PLAUSIBLE_NUMBER)): StandIn => recordOf("range", { extent });

export const headerStandIn = (step: Value = 1): StandIn => recordOf("header", { step });

export function arrayStandIn(dtype: string, extents: readonly Value[]): StandIn {
  const shape = listOf("list", extents.length, d => extents[d] ?? new Guess(PLAUSIBLE_NUMBER));
  return recordOf(`array ${dtype} ${extents.length}`, { dtype, shape });
}

/** Only the source can show that a last dimension is short. */
export function cellLengthOf(array: StandIn): number {
  const length = (array.get("shape") as StandIn).get(`${Number(array.trait.split(" ")[2]) - 1}`);
  return typeof length === "number" && length <= MOST_PACE ? length : 0;
}

/** `receiver.method(…operands)`, for an inquiry of hpts's own; without a method, `processId()` or `processCount()`. */
export function inquire(receiver: StandIn, method: string | undefined, operands: readonly Value[]): Value {
  switch (method) {
    case "rng":
      return rangeStandIn(orUndefined((receiver.get("shape") as StandIn).get(String(plain(operands[0])))));
    case "section": {
      const [, dtype, rank] = receiver.trait.split(" ");
      const isScalar = (subscript: Value): boolean =>
        typeof plain(subscript) === "number" || (plain(subscript) as StandIn | undefined)?.trait === "location";
      return arrayStandIn(
        dtype,
        new Array<Value>(Math.max(0, Number(rank) - operands.filter(isScalar).length)).fill(undefined),
      );
    }
    case "for":
      return headerStandIn(operands[2]);
    case "sub":
    case "dim":
      return rangeStandIn();
    case "grp":
      return new StandIn("group");
    case "member":
      return new Guess(true);
    case "size":
      return orUndefined(receiver.get("extent")) ?? new Guess(1);
    default:
      return new Guess(receiver.trait === "builtin processCount" ? 1 : 0);
  }
}
