// Divisions by a number that a loop leaves alone, which native code makes products where that number is a power of two.
import { withCompiler } from "../support/native";
import { buildSeeded, comparedWithLibrary } from "./support/seeded-cases";

const DIVISORS = `[1 / 256, 1, 2, 3, 0.1, -4, 1 + 2 ** -52, 2 - 2 ** -52, 2 ** 1022, 2 ** 1023, 2 ** -1022, 2 ** -1023,
  2 ** -1074, 0, -0, Infinity, NaN]`;
const DIVIDENDS = "[1, -7 / 3, 0, -0, 5e-324, 3e-310, 2 ** -1022 * 1.7, 1.7e308, -Infinity, NaN, 1e-300 / 3]";
/** Each fills row `r` of `v`, for the divisor `h`. */
const LOOPS = [
  "overall(y, j => v.set(r, j, u.at(j) / h))",
  "overall(y, j => v.set(r, j, u.at(j) / (h * h) - j.index / (2 * h)))",
  "overall(y, j => { if (j.index % 3 > 0) v.set(r, j, u.at(j) / h); })",
  "{ for (let k = 0; k <= r; k++) overall(y, j => v.set(k, j, u.at(j) / divisors[k] / h)); }",
  // The first divisor changes in the innermost loop, and so is not tested.
  "overall(y, j => { let t = 0; for (let k = 0; k <= r; k++) t = u.at(j) / divisors[k]; v.set(r, j, t / h); })",
];

const caseOf = (seed: number): string => `probe("${seed}", () => {
  const divisors = Float64Array.from(${DIVISORS}), dividends = ${DIVIDENDS};
  const y = new hp.BlockRange(150, p.dim(0)), u = hp.zeros([y]), v = hp.zeros([divisors.length, y]);
  for (let c = 0; c < 150; c++) hp.at(y, c, j => u.set(j, dividends[c % dividends.length]));
  return [() => divisors.forEach((h, r) => ${LOOPS[seed - 1]}), () => [v]];
});`;

withCompiler("divisions by an invariant", () => {
  let dir: string;
  beforeAll(() => {
    dir = buildSeeded(LOOPS.length, caseOf);
  });

  test.each(["gcc", "clang"])("give library mode's bits with %s", cc => {
    const cases = comparedWithLibrary(dir, LOOPS.length, 1, { HPTS_TIER: "native", HPTS_CC: cc });
    for (const { error, tiers, applied } of cases) {
      expect([error, ...new Set(tiers)]).toEqual(["", "native"]);
      expect(applied).toContain("exact inverses");
    }
  });
});
