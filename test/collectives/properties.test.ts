// PROPERTY_EFFORT multiplies the number of cases, and PROPERTY_SEED picks others.
import path from "node:path";
import { expectProperties } from "../support/expect-properties";

const PROGRAM = path.join(__dirname, "programs/properties.mjs");

test.each([1, 2, 3, 4, 5, 6])("every collective equals its serial definition on %i processes", processes => {
  expectProperties(PROGRAM, processes, {
    PROPERTY_SEED: String(processes),
    PROPERTY_EFFORT: processes === 2 || processes === 6 ? "0.6" : "0.35",
  });
});

test("and without the WebAssembly heap", () => {
  expectProperties(PROGRAM, 2, { HPTS_HEAP_MIB: "0", PROPERTY_EFFORT: "0.35" });
});
