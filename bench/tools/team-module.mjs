// What team.mjs calls.
export function nothing() {}
