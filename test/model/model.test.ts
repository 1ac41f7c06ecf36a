import path from "node:path";
import { argumentErrors } from "../../runtime/errors/arguments";
import { modelErrors } from "../../runtime/errors/model";
import { hpts, outputOf } from "../support/programs";
import { expectProperties } from "../support/expect-properties";

const program = (name: string) => path.join(__dirname, "programs", name);

test.each([1, 4, 6])("groups, ranges, control and arrays keep their rules on %i processes", processes => {
  expectProperties(program("properties.mjs"), processes);
});

test("each error of the model is raised by the mistakes that it is for", () => {
  // The tier is read by compiled loops, and is tested with them.
  const codes = Object.keys({ ...argumentErrors, ...modelErrors }).filter(
    code => !["BAD_TIER", "BAD_TILING", "NO_NATIVE"].includes(code),
  );
  expect(
    outputOf(hpts(["run", "-n", "2", program("errors.mjs")]))
      .trimEnd()
      .split("\n"),
  ).toEqual(codes.map(code => `ok ${code}`));
});

test("dropped arrays are reused and read as zero, while sections and views keep their memory", () => {
  const reports = outputOf(hpts(["run", "-n", "2", program("memory.mjs")]))
    .trimEnd()
    .split("\n")
    .map(line => JSON.parse(line));
  expect(reports).toMatchObject([0, 1].map(() => ({ dirty: 0, kept: [1, 2, 3, 4] })));
  for (const { addresses, peakMiB } of reports) {
    expect(addresses).toBeLessThan(100);
    expect(peakMiB).toBeLessThan(800);
  }
});
