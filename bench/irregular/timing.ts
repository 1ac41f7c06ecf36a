import { allReduce, barrier, print } from "hpts";

interface Options<Result> {
  readonly rounds?: number;
  /** Untimed, before each call. */
  prepare?(): void;
  /** Of the first call, which is untimed. */
  check?(result: Result): number;
}

/** Prints the best time of `work` on the slowest process. */
export function row<Result>(name: string, work: () => Result, options: Options<Result> = {}): void {
  options.prepare?.();
  const first = work();
  const check = options.check?.(first);
  let ms = Infinity;
  for (let round = 0; round < (options.rounds ?? 30); round++) {
    options.prepare?.();
    ms = Math.min(ms, milliseconds(work));
  }
  print(JSON.stringify({ name, ms, check }));
}

export function milliseconds(work: () => unknown): number {
  barrier();
  const start = performance.now();
  work();
  return allReduce(performance.now() - start, "max");
}
