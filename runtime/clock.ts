/** In milliseconds. Node takes some of those to load `performance`, on each thread. */
export const now: () => number =
  typeof process === "object" && typeof process.uptime === "function"
    ? () => 1000 * process.uptime()
    : () => performance.now();
