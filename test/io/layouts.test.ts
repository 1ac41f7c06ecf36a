import fs from "node:fs";
import { mpich, threads } from "../support/launchers";
import { outputOf, project } from "../support/programs";
import { programSource } from "./support";

for (const [launcher, processes] of [
  [threads, 1],
  [threads, 4],
  [mpich, 2],
] as const) {
  launcher.test(`files hold the same elements for every layout and section: ${launcher.name}, ${processes}`, () => {
    const cwd = project({ "layouts.mjs": programSource("layouts.mjs") });
    expect(outputOf(launcher.run(processes, ["layouts.mjs"], { cwd, seconds: 150 }))).toBe("128 cases\n");
    expect(fs.readdirSync(cwd).filter(name => name.endsWith(".tmp"))).toEqual([]);
  });
}
