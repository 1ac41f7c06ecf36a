// Stands in for node:util in the oracles.
export { default as isDeepStrictEqual } from "deep-eql";
export const inspect = value => JSON.stringify(value, (_, part) => (typeof part === "bigint" ? `${part}n` : part));
