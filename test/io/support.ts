import fs from "node:fs";
import path from "node:path";
import { hpts, outputOf, project } from "../support/programs";

export const programSource = (name: string) => fs.readFileSync(path.join(__dirname, "programs", name), "utf8");

export interface Load {
  file: string;
  options?: object;
}

export interface Outcome {
  shape?: number[];
  /** Row-major and spelt out, so that NaN, -0 and bigints survive JSON. */
  values?: string[];
  code?: string;
  message?: string;
}

export const spelt = (values: (number | bigint | boolean)[]) =>
  values.map(value => (Object.is(value, -0) ? "-0" : String(value)));

/** Loads every file in one run on three processes, and checks that all of them saw the same outcome. */
export function loadAll(dir: string, loads: Load[]): Outcome[] {
  const program = path.join(
    project({ "load.mjs": programSource("load.mjs"), "loads.json": JSON.stringify(loads) }),
    "load.mjs",
  );
  const [first, ...others] = outputOf(hpts(["run", "-n", "3", program], { cwd: dir }))
    .trim()
    .split("\n")
    .map(line => JSON.parse(line));
  expect(others).toEqual([first, first]);
  return first;
}
