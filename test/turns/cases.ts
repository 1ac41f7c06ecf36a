// Time loops, by how their turns must be taken.
const SWEEP = `overall(x.for(1, 11), y.for(1, 19), (i, j) =>
  v.set(i, j, 0.25 * (u.at(i.minus(1), j) + u.at(i.plus(1), j) + u.at(i, j.minus(1)) + u.at(i, j.plus(1)))));`;
export const JACOBI = `writeHalo(u); ${SWEEP} [u, v] = [v, u];`;
const each = (body: string): string => `for (let k = 0; k < STEPS; k++) { ${body} }`;
const ELIMINATE = `overall(dealt.for(k + 1, STEPS - 1), i => { for (let j = k; j < STEPS; j++) m.set(i, j, m.at(i, j) - row.at(j) / 64); });`;

export const SHARED = `
import { Shifter, Wave, repeat } from "./wave.js";
const PERIODIC = { mode: ["cyclic", "mirror"] } as const;`;

export const WAVE = `
import { overall, writeHalo, zerosLike } from "hpts";
import type { DistArray, Range } from "hpts";
type Grid = DistArray<[Range, Range]>;
export class Wave {
  time = 0;
  #next: Grid;
  constructor(public before: Grid, public now: Grid, readonly force: (time: number, value: number) => number) { this.#next = zerosLike(now); }
  step(): void {
    const { before, now } = this;
    writeHalo(now, { mode: "cyclic" });
    overall(now.rng(0), now.rng(1), (i, j) =>
      this.#next.set(i, j, this.force(this.time, now.at(i.plus(1), j) + now.at(i, j.minus(1)) - before.at(i, j))));
    [this.before, this.now, this.#next] = [now, this.#next, before];
    this.time += 0.1;
  }
  runUntil(end: number): void { while (this.time < end) this.step(); }
}
export class Shifter {
  step(to: Grid, from: Grid): void {
    writeHalo(from, { mode: "cyclic" });
    overall(to.rng(0), to.rng(1), (i, j) => to.set(i, j, from.at(i.plus(1), j) / 2 + from.at(i, j)));
  }
}
export function repeat(times: number, step: (k: number) => void): void { for (let k = 0; k < times; k++) step(k); }`;

/** JavaScript makes only the first calls of their collectives. */
export const NATIVE: Record<string, string> = {
  "two arrays that change places": each(JACOBI),
  "an odd number of swaps through a temporary": `for (let k = 0; k <= STEPS; k++) { writeHalo(u, PERIODIC); ${SWEEP} const t = u; u = v; v = t; }`,
  "a class with three time levels, in another file": `
    const wave = new Wave(u, v, (time, value) => 0.5 * value + time);
    keep(() => [wave.before, wave.now, wave.time]);
    wave.runUntil(4);`,
  "a method that is given a function's own arrays": `
    let a: Grid = zeros([x, y]), b: Grid = zeros([x, y]);
    const shifter = new Shifter();
    remap(a, u);
    ${each("shifter.step(b, a); [a, b] = [b, a];")}
    remap(v, a);`,
  "a function's own array, which changes places with a field": `
    const shelf = { held: seeded(zeros([x, y]), 6) as Grid };
    let own: Grid = seeded(zeros([x, y]), 7), spare: Grid = zeros([x, y]);
    keep(() => [shelf.held]);
    for (let k = 0; k <= STEPS; k++) {
      overall(x, y, (i, j) => own.set(i, j, own.at(i, j) + k));
      [own, spare, shelf.held] = [spare, shelf.held, own];
    }
    total = sum(own) - sum(spare);`,
  "a callback": `repeat(STEPS, k => { ${JACOBI} total += k; });`,
  "lists of fields that change places": `
    let fields = [u, seeded(zerosLike(u), 6)], next = [v, zerosLike(u)];
    keep(() => [...fields, ...next]);
    ${each(`for (const field of fields) writeHalo(field);
      overall(x.for(1, 11), y, (i, j) => { next[0].set(i, j, fields[1].at(i.plus(1), j) / 2); next[1].set(i, j, fields[0].at(i.minus(1), j) + k); });
      [fields, next] = [next, fields];`)}`,
  "two colours in an inner loop": each(`for (let colour = 0; colour < 2; colour++) {
    writeHalo(u);
    overall(x.for(1, 11), i => overall(y.for(1 + ((i.index + colour) % 2), 19, 2), j => u.set(i, j, (u.at(i.minus(1), j) + u.at(i, j.plus(1))) / 2)));
  }`),
  "a factorisation": each(`
    at(dealt, k, i => { const root = Math.sqrt(Math.abs(m.at(i, k))); for (let j = k; j < STEPS; j++) m.set(i, j, m.at(i, j) / root); });
    remap(row.section([k + 1, STEPS - 1]), m.section(k, [k + 1, STEPS - 1]));
    ${ELIMINATE}`),
  "a whole row, from blocks dealt in turn": `
    const other = seeded(zeros([new BlockCyclicRange(STEPS, line, 3), STEPS]), 6);
    ${each(`remap(row, other.section(k, ":")); ${ELIMINATE}`)}`,
  "a column, backwards": `
    const other = seeded(zeros([STEPS, new BlockRange(STEPS, line)]), 6);
    ${each(`remap(row.section([0, k]), other.section([k, 0, -1], k)); ${ELIMINATE}`)}`,
  "a row from one process to another": `
    const other = zeros([new BlockRange(STEPS, line), STEPS]);
    keep(() => [other]);
    ${each(`remap(other.section(STEPS - 1 - (k % 2), ":"), m.section(k, ":")); ${ELIMINATE}`)}`,
  "rows too long for one packet": `
    const long = seeded(zeros([dealt, 9000]), 6), copied = zeros([9000]);
    ${each(`remap(copied.section([0, 8999 - 200 * k]), long.section(k, [200 * k, 8999])); overall(dealt, i => d.set(i, d.at(i) + copied.at(k) + copied.at(8999 - 200 * k)));`)}`,
  "a substitution": each(`
    at(dealt, k, i => { let rest = 1; for (let j = 0; j < k; j++) rest -= m.at(i, j) * row.at(j); d.set(i, rest / m.at(i, k)); });
    row.set(k, broadcast(d.section(k)));`),
  "elements of other dtypes": `
    const singles = seeded(zeros([dealt], { dtype: "float32" }), 6), whole = seeded(zeros([x, y], { dtype: "int32" }), 7);
    ${each(`const a = broadcast(singles.section(k)), b = broadcast(whole.section(k % 13, 20 - (k >> 1))); overall(dealt, i => d.set(i, d.at(i) * 0.5 + a - b));`)}`,
  "an element that a collective has changed": each(`
    const before = row.at(3);
    remap(row, m.section(k, ":"));
    const after = row.at(3);
    overall(dealt, i => d.set(i, d.at(i) * before / after));`),
  "a peer that is late": each(`${JACOBI} remap(row, m.section(k, ":")); total += broadcast(d.section(k));
    if (k === 20 && processId() === 0) dawdle(30);`),
  "long halos, with a peer that is late": `const rows = new ExtBlockRange(9, line);
    let a = seeded(zeros([rows, 1500]), 6), b = zerosLike(a);
    keep(() => [a, b]);
    ${each(`writeHalo(a, { mode: "cyclic" });
      overall(rows, a.rng(1), (i, j) => b.set(i, j, 0.5 * a.at(i.minus(1), j) + 0.25 * a.at(i.plus(1), j)));
      [a, b] = [b, a];
      if (k === 20 && processId() === 0) dawdle(30);`)}`,
  "a loop that counts down, with labels": `let k = STEPS;
    outer: do {
      ${JACOBI}
      for (let j = 0; j < k; j++) { if (j > 30) continue outer; if (k === 3) break outer; total += j; }
    } while (--k > 0);
    total += k;`,
  "a body whose names hide the test's": `const last = STEPS; for (let k = 0; k < last; k++) { const last = k / 2; ${JACOBI} total += last; }`,
  "a counter that stops being an integer": `for (let k = 0; k < STEPS; k += k < 30 ? 1 : 0.5) overall(dealt, i => { for (let j = 0; j < k; j++) m.set(i, j, m.at(i, j) + k); });`,
  "a table that it reads": `const weights = Float64Array.from({ length: STEPS }, (_, k) => 1 / (k + 1));
    ${each(`writeHalo(u); overall(x, y, (i, j) => u.set(i, j, u.at(i, j) + weights[k] * weights[j.index]));`)}`,
};

/** JavaScript makes collectives in every turn. */
export const COMPILED: Record<string, string> = {
  "a test of convergence": `let change = Infinity;
    keep(() => [change]);
    while (change > 0.05) {
      let largest = 0;
      ${JACOBI}
      overall(x, y, (i, j) => { largest = Math.max(largest, Math.abs(u.at(i, j) - v.at(i, j))); });
      change = allReduce(largest, "max") / ++total;
    }`,
  "a break after the swap": each(`${JACOBI} total = sum(u); if (k === 33 - 8 * Number(total < 0)) break;`),
  "reductions and shifts": `const flags = zeros([x, y], { dtype: "bool" });
    ${each(`overall(x, y, (i, j) => flags.set(i, j, u.at(i, j) > k / 2));
      total += count(flags) + (any(flags) ? maxval(u, { mask: flags }) : 0.5) + dotProduct(d.section([0, k]), d.section([k, 0, -1]));
      cshift(v, u, k % 3, 1); barrier(); copy(u, v);`)}`,
  "walls whose value changes": each(`writeHalo(u, { mode: "constant", value: k });
    overall(x, y, (i, j) => v.set(i, j, u.at(i.minus(1), j) / 2)); [u, v] = [v, u];`),
  "a branch that only JavaScript can take": each(`${JACOBI} if (k % 10 === 9) total += collect(u)[50];`),
  "blocks of unequal sizes": `
    const sizes = Array.from({ length: processCount() }, (_, p) => (p === 0 ? STEPS - 2 * (processCount() - 1) : 2));
    const other = seeded(zeros([new IrregRange(sizes, line), STEPS]), 6);
    ${each(`remap(row, other.section(k, ":")); ${ELIMINATE}`)}`,
  "a section that leaves its array": each(`${JACOBI} total++; remap(row, m.section(k + 3, ":")); total++;`),
  "lines that stop matching": each(
    `${JACOBI} total++; remap(row.section([0, 9]), m.section(k, [0, k < 30 ? 9 : 10])); total++;`,
  ),
  "an index that leaves its range": each(`total++; [u, v] = [v, u]; ${ELIMINATE} at(dealt, k + 5, i => d.set(i, k));`),
  "a subscript that leaves its range": each(`[u, v] = [v, u]; ${ELIMINATE} total += row.at(k + 4);`),
  "a throw": each(`${JACOBI} if (k === 31) throw new Error("at step " + k); total++;`),
};

/** With what the compiler says, or "" where the runtime declines. */
export const REFUSED: Record<string, [code: string, obstacle: string]> = {
  "arrays that change places now and then": [
    each(`${SWEEP} if (k % 3 === 0) [u, v] = [v, u];`),
    "do not always change places",
  ],
  "a branch that cannot be foreseen": [
    each(`${JACOBI} if (sum(u) > 2000 + k) total += collect(u)[50];`),
    "a branch with no kernel",
  ],
  "a typed array that it writes": [
    `const sums = new Float64Array(STEPS); keep(() => [sums]); ${each(`${JACOBI} sums[k] = sum(u);`)}`,
    "not distributed",
  ],
  "a view that a collective changes": [
    `const { data } = row.local(); ${each(`remap(row, m.section(k, ":")); ${ELIMINATE} total += data[2];`)}`,
    "view",
  ],
  "objects that change places, and are assigned": [
    `let now = { grid: u, time: 0 }, next = { grid: v, time: 0 };
    keep(() => [now.time, next.time]);
    ${each(`overall(x, y, (i, j) => next.grid.set(i, j, now.grid.at(i, j) + now.time)); next.time = now.time + 1; [now, next] = [next, now];`)}`,
    "an object that changes places",
  ],
  "a variable that starts undefined in each run": [
    `let last: number | undefined; keep(() => [last]); ${each(`${JACOBI} last = k % 2 === 0 ? undefined : k;`)}`,
    "not always a number",
  ],
  "sections that overlap": [
    `const left = m.section(":", [0, 9]), right = m.section(":", [1, 10]);
    ${each(`overall(dealt, i => { for (let j = 0; j < 10; j++) right.set(i, j, left.at(i, j) + k); });`)}`,
    "",
  ],
};
