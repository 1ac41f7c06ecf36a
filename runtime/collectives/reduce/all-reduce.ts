// The collectives without arrays.
import { badArgument } from "../../model/arguments";
import { world } from "../../model/world";
import type { Call } from "../../transport/transport";
import { joinSmall, partial, synchronize } from "../butterfly";
import { OPERATIONS, checkOperation } from "../combine";
import type { Operation } from "../combine";
import { begin, callOf } from "../plan/call";
import { REDUCERS, reduceBigints, reduceNumbers } from "./cells";
import { allReduceList, isList } from "./element-wise";
import type { List } from "./element-wise";
import type { Source } from "./reducer";
import { Line } from "./scan";
import { exactSums, settle } from "./sum";

const BARRIER = callOf("barrier");
const callsFor = (type: string): Call[] =>
  OPERATIONS.map(operation => callOf("allReduce", [], `${type}, "${operation}"`));
const NUMBER_CALLS = callsFor("number");
const BIGINT_CALLS = callsFor("bigint");

export function barrier(): void {
  begin(BARRIER);
  synchronize(world.active);
}

export function allReduce(value: number | bigint | List, operation: Operation): number | bigint | List {
  const index = checkOperation("The operation of allReduce()", operation);
  const { active } = world;
  if (typeof value === "bigint") {
    begin(BIGINT_CALLS[index]);
    return reduceBigints(operation, only([value]), active, 1).value(0);
  }
  if (typeof value !== "number") {
    if (isList(value)) return allReduceList(value, operation);
    const expected =
      "a number, a bigint, a typed array or an array of numbers; for a replicated array use reduceCopies";
    throw badArgument("The value of allReduce()", value, expected);
  }
  begin(NUMBER_CALLS[index]);
  if (operation === "product") return reduceNumbers(operation, only(Float64Array.of(value)), active, 1).value(0);
  partial[0] = value;
  if (operation !== "sum") {
    joinSmall(active, operation === "max" ? REDUCERS.max : REDUCERS.min, 1);
    return partial[0];
  }
  // The state of a sum of one value has no error.
  partial[1] = partial[2] = 0;
  joinSmall(active, REDUCERS.sum, 3);
  const sum = settle(partial, 0);
  return Number.isNaN(sum) ? exactSums(only(Float64Array.of(value)), active, 1, [0])[0] : sum;
}

function only(values: Float64Array | bigint[]): Source {
  return { run: read => read(Object.assign(new Line(), { values, count: 1 })) };
}
