// PROPERTY_EFFORT multiplies the number of cases, and PROPERTY_SEED picks others.
import path from "node:path";
import { expectProperties } from "../support/expect-properties";
import { MPIS } from "../support/launchers";
import { hpts, outputOf, project } from "../support/programs";

const program = (name: string) => path.join(__dirname, "programs", name);

test.each([1, 2, 3, 6])("irregular work equals its serial definition on %i processes", processes => {
  expectProperties(program("irregular.mjs"), processes, {
    PROPERTY_SEED: String(processes),
    PROPERTY_EFFORT: processes === 6 ? "0.3" : "0.5",
  });
});

test("and without the WebAssembly heap", () => {
  expectProperties(program("irregular.mjs"), 2, { HPTS_HEAP_MIB: "0", PROPERTY_EFFORT: "0.25" });
});

for (const mpi of MPIS) {
  mpi.test.each(["irregular.mjs", "moves.mjs"])(`%s under ${mpi.name}`, name => {
    const lines = outputOf(mpi.run(2, [program(name)], { env: { PROPERTY_EFFORT: "0.15" } }));
    expect(lines).toMatch(/^(ok .*\n){8,}$/);
  });
}

const HISTOGRAM = `
import { BlockRange, HptsError, Procs1, at, overall, print, reduceCopies, sum, zeros } from "hpts";
const x = new BlockRange(1000, new Procs1().dim(0)), bins = zeros([4]), same = zeros([1]);
function report(): void {
  try {
    print(sum(bins));
  } catch (error) {
    print((error as HptsError).code, sum(reduceCopies(bins, "sum")), sum(same));
  }
  bins.fill(0);
}
for (let round = 0; round < 3; round++) {
  overall(x.for(0, 899), i => {
    bins.set(i.index % 4, bins.at(i.index % 4) + 1);
    same.set(0, round);
  });
  report();
}
at(x, 999, i => bins.set(0, i.index));
report();
overall(bins.rng(0).for(0, 1), round => {
  overall(x, () => bins.set(0, bins.at(0) + Number(String(round.index + 1))));
  report();
});`;

test.each(["", "js", "library"])("a histogram needs reduceCopies, with HPTS_TIER=%s", tier => {
  const output = hpts(["run", "-n", "3", "app.ts"], {
    cwd: project({ "app.ts": HISTOGRAM }),
    env: { HPTS_TIER: tier },
  });
  expect(outputOf(output).trimEnd().split("\n")).toEqual(
    ["900 0", "900 1", "900 2", "999 2", "1000 2", "2000 2"].map(sums => `HPTS_COPIES_DIFFER ${sums}`),
  );
});
