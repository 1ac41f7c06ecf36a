// Property tests for programs that run on several processes. Every process draws the same cases and learns the same
// verdict, so fast-check can shrink a failure on all of them in step.
import { inspect, isDeepStrictEqual } from "node:util";
import fc from "fast-check";
import { allReduce, print, processId } from "hpts";

const SEED = Number(process.env.PROPERTY_SEED ?? 20240);
const EFFORT = Number(process.env.PROPERTY_EFFORT ?? 1);

class Case {
  notes = [];
  failures = [];

  constructor(draw) {
    this.draw = draw;
  }

  int(min, max) {
    return this.draw(fc.integer, { min, max });
  }

  of(choices) {
    return choices[this.int(0, choices.length - 1)];
  }

  oneIn(count) {
    return this.int(1, count) === count;
  }

  /** Many numbers in [0, 1) for the price of one draw. */
  stream() {
    let state = this.int(1, 2 ** 31 - 2);
    return () => (state = (state * 48271) % 2147483647) / 2147483647;
  }

  shuffled(items) {
    const rest = [...items];
    return items.map(() => rest.splice(this.int(0, rest.length - 1), 1)[0]);
  }

  note(...values) {
    this.notes.push(values);
  }

  /** Records a difference without throwing, which would leave the other processes waiting. */
  equal(actual, expected, what = "") {
    if (!isDeepStrictEqual(actual, expected)) this.failures.push([what, "got", actual, "expected", expected]);
  }

  throws(code, action) {
    try {
      action();
      this.failures.push([String(action), "did not throw", code]);
    } catch (error) {
      this.equal(error.code ?? error.stack, `HPTS_${code}`, String(action));
      return error;
    }
  }
}

/** Prints `ok <name>`, or else the smallest failing case. */
export function property(name, runs, body) {
  let failed;
  const result = fc.check(
    fc.property(fc.gen(), draw => {
      const current = new Case(draw);
      body(current);
      const passed = allReduce(current.failures.length, "max") === 0;
      if (!passed) failed = current;
      return passed;
    }),
    { seed: SEED, unbiased: true, numRuns: Math.max(1, Math.round(runs * EFFORT)) },
  );
  print(result.failed ? "FAILED" : "ok", name);
  if (result.errorInstance && !failed) throw result.errorInstance;
  const lines = failed?.failures.length > 0 ? [...failed.notes, ...failed.failures.slice(0, 3)] : [];
  for (const values of lines)
    console.log(
      `  ${processId()}:`,
      values.map(value => inspect(value, { breakLength: Infinity, depth: 4 })).join(" "),
    );
}

export const example = (name, body) => property(name, 0, body);
