// Runs inside the programs under test. Each case prints one line per process: its exact results, and the tiers that ran.
import { DistArray, processId } from "hpts";
import * as compiled from "hpts/compiled";

interface Outcome {
  tier: string;
  reason?: string;
  tookShortcut?: boolean;
  details?: { obstacles: { problem: string }[]; kernel?: { applied: string[] } };
}

let ran = { tiers: [] as string[], applied: [] as string[], reasons: [] as string[] };
(compiled as unknown as { observers: { loop?: (outcome: Outcome) => void } }).observers.loop = ({
  tier,
  reason,
  details,
  tookShortcut,
}) => {
  ran.tiers.push(tier);
  if (tookShortcut) ran.applied.push("shortcut");
  if (tier !== "js" && tier !== "library") ran.applied.push(...(details?.kernel?.applied ?? []));
  ran.reasons.push(
    ...(details?.obstacles ?? []).map(({ problem }) => problem),
    ...(reason === undefined ? [] : [reason]),
  );
};

Object.assign((compiled as { observers?: object }).observers!, {
  chain: ({ tile }: { tile?: number[] }) => tile && ran.applied.push("chain"),
});

/** All that is stored, ghost cells and gaps included. */
const storedIn = (array: unknown): unknown[] => (array as { storage: { data: unknown[] } }).storage.data;

/** Shortest round-trip digits tell all doubles apart, but for the sign of zero. */
function exact(value: unknown): string {
  if (value instanceof DistArray) return Array.from(storedIn(value), exact).join();
  if (Array.isArray(value))
    return Object.values({ ...value, length: value.length })
      .map(exact)
      .join(" | ");
  if (typeof value === "object" && value !== null) return exact(Object.entries(value));
  return typeof value === "function"
    ? "function"
    : typeof value === "string"
      ? `"${value}"`
      : Object.is(value, -0)
        ? "-0"
        : String(value);
}

/** As a time loop would. */
function inChain(run: () => unknown): void {
  const { openChain, closeChain } = compiled as unknown as Record<string, (wasOpen?: boolean) => boolean>;
  const wasOpen = openChain();
  try {
    run();
  } finally {
    closeChain(wasOpen);
  }
}

/** Runs a case once in vain, so that each of its nests has a shortcut when it is run again. */
function rehearse(run: () => unknown): void {
  (compiled as unknown as { shortcuts: { after: number } }).shortcuts.after = 1;
  try {
    run();
  } catch {
    // The run that counts will throw the same.
  }
}

let count = 0;

/** `prepare` returns the code under test, and a function that gives what to compare once that has returned or thrown. */
export function probe(name: string, prepare: () => [run: () => unknown, results: () => unknown[]]): void {
  if (++count > Number(process.env.PROBE_LIMIT ?? Infinity)) return;
  if (process.env.PROBE_REHEARSE) rehearse(prepare()[0]);
  const [run, results] = prepare();
  let error = "";
  ran = { tiers: [], applied: [], reasons: [] };
  try {
    if (process.env.HPTS_TILING) inChain(run);
    else run();
  } catch (thrown) {
    const { code, name, message } = thrown as Error & { code?: string };
    // The engine words its own errors after the source text, which a kernel does not have.
    error = name === "TypeError" ? name : `${code ?? name}: ${message}`;
  }
  console.log(JSON.stringify({ name, process: processId(), ...ran, error, results: exact(results()) }));
}

/** For an optimisation that only the case itself can see. */
export const noteApplied = (name: string): void => void ran.applied.push(name);

/** Roundabout, so that no kernel can inline it and no diagnostic can see through it. */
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
