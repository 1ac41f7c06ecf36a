// Which function a method or callback is, only the run can tell. These compare its voucher with what the compiler has assumed.
import { host } from "../host";
import type { ArrayScope } from "../model/array-scope";
import { Marked, fieldOf } from "./traits";
import { VOUCHERS } from "./voucher";
import type { Leaks, Need, Voucher } from "./voucher";

type Call = readonly [receiver: unknown, callee: unknown];
type Vouchers = Partial<Record<symbol, WeakMap<object, Voucher>>>;

/** `seen` are taken to be in order, so that methods may call each other. */
function lacks(forbidden: Leaks, [receiver, callee]: Call, seen: Call[]): boolean {
  const voucher = (globalThis as Vouchers)[Symbol.for(VOUCHERS)]?.get(callee as object);
  if (voucher === undefined || (voucher[0] & forbidden) !== 0) return false;
  if (seen.some(call => call[0] === receiver && call[1] === callee)) return true;
  seen.push([receiver, callee]);
  return meets(receiver, voucher.slice(1) as Need[], seen);
}

/** It runs none of the program's code. What is absent cannot be called, and so does no harm. */
export function meets(self: unknown, needs: readonly Need[], seen: Call[] = []): boolean {
  return needs.every(([forbidden, ...path]) => {
    let [receiver, value]: unknown[] = [undefined, self];
    for (const key of path) {
      if (value instanceof Marked || host.isProxy(value)) return false;
      [receiver, value] = [value, fieldOf(Object(value) as object, key)];
    }
    return value === undefined || value === null || lacks(forbidden, [receiver, value], seen);
  });
}

/** `o.m(u)` becomes `checkedMethod(…, o, "m").m(u)`, so that the engine still names what is no function. */
export const checkedMethod = (scope: ArrayScope, forbidden: Leaks, receiver: unknown, key: string): object => ({
  [key]: checked(scope, forbidden, [receiver, (receiver as Record<string, unknown>)[key]]),
});

export const checkedFunction = (scope: ArrayScope, forbidden: Leaks, callee: unknown, name: string): object => ({
  [name]: checked(scope, forbidden, [undefined, callee]),
});

/** What to call in its place. One that may leak takes its arguments and result out of the scope. */
function checked(scope: ArrayScope, forbidden: Leaks, call: Call): unknown {
  const [receiver, callee] = call;
  if (typeof callee !== "function") return callee;
  const isAsAssumed = lacks(forbidden, call, []);
  return (...given: unknown[]): unknown => {
    if (!isAsAssumed) for (const argument of given) scope.keep(argument);
    const result: unknown = Reflect.apply(callee, receiver, given);
    return isAsAssumed ? result : scope.keep(result);
  };
}
