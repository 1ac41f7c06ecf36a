// What the compiler has proved that a function does with arrays. Emitted code holds these, so they must not change.

/** `globalThis[Symbol.for(VOUCHERS)]` is a WeakMap from functions to their vouchers. Whoever comes first makes it. */
export const VOUCHERS = "hpts.vouchers";

/** A set of the bits below: the ways in which a function may let an array be reached after its call. */
export type Leaks = number;

/** Its result may have an array that is neither new nor an argument. */
export const SHARES_RESULT: Leaks = 1;
export const returnsArgument = (position: number): Leaks => 2 << (2 * position);
export const keepsArgument = (position: number): Leaks => 4 << (2 * position);
export const MOST_ARGUMENTS = 14;

/** The function at the end of a path of properties from `this` must have none of these leaks. */
export type Need = readonly [forbidden: Leaks, ...path: string[]];

/** It has no other leaks than these, provided that the needs are met. */
export type Voucher = readonly [leaks: Leaks, ...needs: Need[]];
