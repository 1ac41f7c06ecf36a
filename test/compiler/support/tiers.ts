import fs from "node:fs";
import path from "node:path";
import { ROOT, hpts, outputOf, project, run } from "../../support/programs";

export interface Probed {
  name: string;
  process: number;
  tiers: string[];
  /** The optimisations in the kernels that ran, and why any nest fell short. */
  applied: string[];
  reasons: string[];
  error: string;
  results: string;
}

/** Builds `main.ts` with tspc, beside the probe and the library. */
export function build(source: string, options: object = {}) {
  const plugins = [{ name: "hpts", transform: "hpts/transformer", transformProgram: true }];
  const compilerOptions = {
    target: "es2022",
    lib: ["es2022"],
    module: "nodenext",
    strict: true,
    sourceMap: true,
    skipLibCheck: true,
    types: ["node"],
    plugins,
    ...options,
  };
  const dir = project({
    "main.ts": source,
    "probe.ts": fs.readFileSync(path.join(__dirname, "probe.ts")),
    "library.ts": fs.readFileSync(path.join(__dirname, "library.ts")),
    "tsconfig.json": JSON.stringify({ compilerOptions }),
  });
  outputOf(run(path.join(ROOT, "node_modules/.bin/tspc"), ["--pretty", "false"], { cwd: dir, seconds: 1800 }));
  return dir;
}

/** What each case gave, in the order of the processes. */
export function probeAll(dir: string, processes: number, env: Record<string, string> = {}) {
  return casesIn(outputOf(hpts(["run", "-n", `${processes}`, "main.js"], { cwd: dir, env, seconds: 240 })));
}

/** The arguments with which Node runs a program on the build for browsers, as one process. */
export const ON_WEB_BUILD = ["--require", path.join(__dirname, "web-build.cjs")];

export const probeWeb = (dir: string, env: Record<string, string> = {}) =>
  casesIn(outputOf(run(process.execPath, [...ON_WEB_BUILD, "main.js"], { cwd: dir, env, seconds: 240 })));

function casesIn(output: string) {
  const cases = new Map<string, Probed[]>();
  for (const line of output.trimEnd().split("\n")) {
    const probed: Probed = JSON.parse(line);
    if (!cases.has(probed.name)) cases.set(probed.name, []);
    cases.get(probed.name)![probed.process] = probed;
  }
  return cases;
}

export const outcomeOf = (probed: Probed[]) => probed.map(({ error, results }) => ({ error, results }));
