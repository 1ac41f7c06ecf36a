// Runs inside the programs under test. Each case prints one line per process: its exact results, and the tiers that ran.
import { DistArray, processId } from "hpts";
import * as compiled from "hpts/compiled";

let tiers: string[] = [];
(compiled as unknown as { observers: { loop?: (outcome: { tier: string }) => void } }).observers.loop = ({ tier }) =>
  void tiers.push(tier);

/** All that is stored, ghost cells and gaps included. */
const storedIn = (array: unknown): unknown[] => (array as { storage: { data: unknown[] } }).storage.data;

/** Shortest round-trip digits tell all doubles apart, but for the sign of zero. */
function exact(value: unknown): string {
  if (value instanceof DistArray) return Array.from(storedIn(value), exact).join();
  if (Array.isArray(value)) return value.map(exact).join(" | ");
  return Object.is(value, -0) ? "-0" : String(value);
}

/** `prepare` returns the code under test, and a function that gives what to compare once that has returned or thrown. */
export function probe(name: string, prepare: () => [run: () => unknown, results: () => unknown[]]): void {
  const [run, results] = prepare();
  let error = "";
  tiers = [];
  try {
    run();
  } catch (thrown) {
    error = `${(thrown as { code?: string }).code ?? (thrown as Error).name}: ${(thrown as Error).message}`;
  }
  console.log(JSON.stringify({ name, process: processId(), tiers, error, results: exact(results()) }));
}

/** From another file, so no kernel can inline it, and roundabout, so no diagnostic can see through it. */
export const opaque = <T>(value: T): T => Reflect.get({ value }, "value");

const AWKWARD = [
  0,
  -0,
  1,
  -1,
  0.5,
  -0.5,
  2.5,
  NaN,
  Infinity,
  -Infinity,
  255,
  256,
  -129,
  2 ** 31,
  2 ** 32 + 5,
  -(2 ** 53),
  1e300,
  5e-324,
  2 ** 63,
];

/** Fills the elements and ghost cells with repeatable values; `awkward` is the share that are edge cases. */
export function seeded<T>(array: T, seed: number, awkward = 0): T {
  const { dtype } = array as { dtype: string },
    data = storedIn(array);
  let state = seed * 7919 + processId() * 104729 + 1;
  const next = (): number => (state = (state * 48271) % 2147483647) / 2147483647;
  for (let k = 0; k < data.length; k++) {
    const value =
      next() < awkward
        ? AWKWARD[Math.floor(next() * AWKWARD.length)]
        : dtype.startsWith("float")
          ? next() * 20 - 10
          : Math.floor(next() * 9) - 2;
    data[k] =
      dtype === "bool"
        ? Number(value > 1)
        : dtype === "int64"
          ? BigInt(Number.isFinite(value) ? Math.trunc(value) : 3)
          : value;
  }
  return array;
}
