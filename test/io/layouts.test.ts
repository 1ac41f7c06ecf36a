import fs from "node:fs";
import { hpts, outputOf, project } from "../support/programs";
import { programSource } from "./support";

test.each([1, 4])("files hold the same elements for every layout and section, on %i processes", processes => {
  const cwd = project({ "layouts.mjs": programSource("layouts.mjs") });
  expect(outputOf(hpts(["run", "-n", String(processes), "layouts.mjs"], { cwd }))).toBe("160 cases\n");
  expect(fs.readdirSync(cwd).filter(name => name.endsWith(".tmp"))).toEqual([]);
});
