// A large new array in used memory gets its zeros only where its first use leaves them. Nothing may show what lay there.
import { buildSeeded, comparedWithLibrary } from "./support/seeded-cases";

const VALUE = "i.index + j.index + 1";
const inner = (body: string): string => `overall(x.for(1, m - 2), y.for(3, n - 2), (i, j) => { ${body} })`;

/** The first use of `a`, whether it is spared most of its zeros, and its dtype and ranges. `u` is an array on `x` and `y`, and `k` is 1. */
const CASES: [use: string, isSpared: boolean, dtype?: string, dims?: string][] = [
  [`overall(x, y, (i, j) => a.set(i, j, ${VALUE}))`, true],
  [inner("a.set(i, j, u.at(i.minus(1), j))"), true],
  [inner(`a.set(i, j, ${VALUE})`), true, "float32"],
  [inner("a.set(i, j, 7n)"), true, "int64"],
  [`overall(y.for(40, n - 50), j => overall(x, i => a.set(i, j, ${VALUE})))`, true],
  [inner("if (u.at(i, j) > 0) return a.set(i, j, 1); a.set(i, j, 2);"), true],
  [`let total = 0; ${inner("a.set(i, j, 1); total += u.at(i, j);")}`, true],
  [`const s = a.section([2, m - 3], [5, n - 1]); overall(s.rng(0), s.rng(1), (i, j) => s.set(i, j, ${VALUE}))`, true],
  [
    `overall(a.rng(0).for(1, 37), a.rng(1).for(2, 28), y.for(1, n - 2), (i, c, j) => a.set(i, c, j, ${VALUE}))`,
    true,
    "float64",
    "new hp.ExtBlockRange(40, p.dim(0)), 30, y",
  ],
  [`${inner("a.set(i, j, 1)")}; hp.writeHalo(a); overall(x, y, (i, j) => a.set(i, j, a.at(i, j) + 1))`, true],
  ["hp.map(a, value => value + 1, u)", true],
  ["a.fill(3)", true],
  ["hp.remap(a, u)", true],
  ["hp.cshift(a, u, 3, 1)", true],
  ["hp.copy(a.section([4, m - 1], ':'), u.section([4, m - 1], ':'))", true],

  [`overall(x.for(0, m - 1, 3), y, (i, j) => a.set(i, j, ${VALUE}))`, false],
  [`overall(x, y.for(0, n - 1, 2), (i, j) => a.set(i, j, ${VALUE}))`, false],
  [`overall(x.for(m - 2, 1, -1), y, (i, j) => a.set(i, j, ${VALUE}))`, false],
  [`overall(x, i => overall(y.for(0, i.index % n), j => a.set(i, j, ${VALUE})))`, false],
  [`overall(x, i => { if (i.index !== 9) overall(y, j => a.set(i, j, ${VALUE})); })`, false],
  [`overall(x, y, (i, j) => { for (let c = 0; c < (j.index + k) % 2; c++) a.set(i, j, 1); })`, false],
  [`overall(x, y, (i, j) => overall(none.for(k, 0), () => a.set(i, j, 1)))`, false],
  [inner("if (u.at(i, j) > 0) return; a.set(i, j, 2);"), false],
  [inner("a.set(i, j, a.at(i, j) + 1)"), false],
  [inner("a.set(i, j.plus(1), 1)"), false],
  [`const same = a.section(':', ':'); ${inner("a.set(i, j, same.at(i, j) + 1)")}`, false],
  [
    `const left = a.section(':', [0, 199]), right = a.section(':', [250, 449]), near = left.rng(1), far = right.rng(1);
    overall(x, i => {
      overall(near, j => left.set(i, j, 1));
      overall(far, j => right.set(i, j, 2));
    })`,
    false,
  ],
  [`try { ${inner("if (i.index === 500) throw new Error(); a.set(i, j, 1);")} } catch {}`, false],
  [`try { ${inner("a.set(i, j, u.at(i, j.plus(k + 4)))")} } catch {}`, false],
  [`const short = hp.full([90], 1); try { ${inner("a.set(i, j, short.at(j.index))")} } catch {}`, false],
  ["hp.shift(a, u, 3, 1)", false],
  ["hp.writeHalo(a)", false],
  ["hp.at(x, 2, i => hp.at(y, 2, j => a.set(i, j, a.at(i, j) + 1)))", false],
];

/** Each case uses two new arrays: one that already has its zeros, and then one in memory that is full of ones. */
const HELPERS = `
import { createHash } from "node:crypto";
import { noteApplied } from "./probe.js";
const bytesIn = (array, data = array.elements()) => Buffer.from(data.buffer, data.byteOffset, data.byteLength);
function spent(array) {
  const digest = createHash("sha1").update(bytesIn(array)).digest("hex");
  bytesIn(array).fill(1);
  array[Symbol.dispose]();
  return digest;
}
function lateZeros(make, use) {
  let digest;
  function run() {
    const first = make(), size = bytesIn(first).length, { fill } = Uint8Array.prototype;
    use(first);
    digest = spent(first);
    let zeroed = 0;
    Uint8Array.prototype.fill = function (value, start, end) {
      if (value === 0 && end > start) zeroed += end - start;
      return fill.call(this, value, start, end);
    };
    const second = make();
    if (second.storage.stale === undefined) throw new Error("the array is not in used memory");
    use(second);
    const isSame = spent(second) === digest;
    Uint8Array.prototype.fill = fill;
    if (zeroed < size / 2) noteApplied("lateZeros");
    if (!isSame) throw new Error("an earlier array shows through");
  }
  return [run, () => [digest]];
}
`;

function caseOf(seed: number): string {
  const [use, , dtype = "float64", dims = "x, y"] = CASES[seed - 1];
  const columns = dtype === "float32" ? 2002 : 1002;
  return `probe("${seed}", () => {
  const m = 1060, n = ${columns}, k = opaque(1), none = new hp.CollapsedRange(2);
  const x = new hp.ExtBlockRange(m, p.dim(0)), y = new hp.ExtBlockRange(n, p.dim(1));
  const u = (globalThis.sources ??= {})[n] ??= seeded(hp.zeros([x, y]), 1);
  return lateZeros(() => hp.zeros([${dims}], { dtype: "${dtype}" }), a => { ${use} });
});`;
}

let dir: string;
beforeAll(() => {
  dir = buildSeeded(CASES.length, caseOf, HELPERS);
});

test.each([
  [1, "native", { HPTS_TIER: "native" }],
  [4, "simd", {}],
  [4, "simd", { HPTS_TILING: "64" }],
  [4, "simd", { PROBE_REHEARSE: "1" }],
])("on %d processes, on %s with %j, only what is overwritten goes without zeros", (processes, tier, env) => {
  const probed = comparedWithLibrary(dir, CASES.length, processes, env);
  expect(probed.filter(({ error }) => error !== "")).toEqual([]);
  expect(probed[1].tiers).toEqual([tier, tier]);
  expect(probed.map(({ applied }, k) => [CASES[k][0], applied.includes("lateZeros")])).toEqual(
    CASES.map(([use, isSpared]) => [use, isSpared]),
  );
});
