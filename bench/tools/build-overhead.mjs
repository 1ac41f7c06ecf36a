// Times tspc with and without the plugin on a generated project of 500 files, ten of which use hpts, and then the
// start of a cached `hpts run app.ts` against the same program as JavaScript. The variants take turns.
// Usage: node bench/tools/build-overhead.mjs [rounds = 7]
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

const ROOT = path.join(import.meta.dirname, "../..");
const FILES = 500,
  PARALLEL_EVERY = 50;
const PLUGIN = { name: "hpts", transform: "hpts/transformer", transformProgram: true };

/** About fifty lines of application code. Each file imports an earlier one, so many reach hpts indirectly. */
function ordinaryFile(k) {
  const store = n => `
export interface Row${n} { id: number; name: string; tags: string[]; weight?: number }
export class Store${n} {
  private readonly rows = new Map<number, Row${n}>();
  add(row: Row${n}): this {
    this.rows.set(row.id, { ...row, weight: row.weight ?? total${k}([row.id]) });
    return this;
  }
  byTag(): Record<string, Row${n}[]> {
    const groups: Record<string, Row${n}[]> = {};
    for (const row of this.rows.values()) for (const tag of row.tags) (groups[tag] ??= []).push(row);
    return groups;
  }
  async heaviest(limit: number): Promise<string | undefined> {
    const rows = await Promise.all([...this.rows.values()].map(async row => ({ ...row, weight: row.weight ?? 0 })));
    return rows.filter(row => row.weight < limit).sort((a, b) => a.weight - b.weight).at(-1)?.name.toUpperCase();
  }
}`;
  const earlier = k >> 1;
  return `import { total${earlier} } from "./file${earlier}.js";
export const total${k} = (values: number[]): number => values.reduce((sum, value) => sum + value, total${earlier}([]));
${[0, 1, 2].map(store).join("\n")}`;
}

/** Four loop nests: a fill, a stencil, a red-black sweep and a matrix product. */
const parallelFile = k => `import { ExtBlockRange, Procs2, overall, sum, writeHalo, zeros, zerosLike } from "hpts";
export function total${k}(values: number[]): number {
  const n = 8 + values.length, p = new Procs2(), x = new ExtBlockRange(n, p.dim(0)), y = new ExtBlockRange(n, p.dim(1));
  const u = zeros([x, y]), v = zerosLike(u), a = zeros([x, n]), b = zeros([n, y]);
  overall(x, y, (i, j) => u.set(i, j, i.index * j.index + ${k}));
  writeHalo(u);
  overall(x.for(1, n - 2), y.for(1, n - 2), (i, j) => {
    v.set(i, j, ${k + 1} * (u.at(i.minus(1), j) + u.at(i.plus(1), j) + u.at(i, j.minus(1)) + u.at(i, j.plus(1))));
  });
  overall(x.for(1, n - 2), i => overall(y.for(1 + (i.index % 2), n - 2, 2), j => {
    u.set(i, j, ${k + 2} * (u.at(i.minus(1), j) + u.at(i.plus(1), j) + u.at(i, j.minus(1)) + u.at(i, j.plus(1))));
  }));
  overall(x, y, (i, j) => {
    let total = ${k};
    for (let m = 0; m < n; m++) total += a.at(i, m) * b.at(m, j);
    v.set(i, j, v.at(i, j) + total);
  });
  return sum(v);
}`;

function makeProject() {
  const dir = fs.mkdtempSync(path.join(os.tmpdir(), "hpts-build-")),
    write = (name, text) => fs.writeFileSync(path.join(dir, name), text);
  for (const folder of ["src", "node_modules"]) fs.mkdirSync(path.join(dir, folder));
  fs.symlinkSync(ROOT, path.join(dir, "node_modules/hpts"));
  fs.symlinkSync(path.join(ROOT, "node_modules/@types"), path.join(dir, "node_modules/@types"));
  for (let k = 0; k < FILES; k++)
    write(`src/file${k}.ts`, k % PARALLEL_EVERY === 0 ? parallelFile(k) : ordinaryFile(k));
  write("src/app.ts", 'import { total0 } from "./file0.js";\ntotal0([]);');
  write("package.json", '{ "type": "module" }');
  for (const [name, plugins] of Object.entries({ without: [], with: [PLUGIN] })) {
    const compilerOptions = {
      target: "es2022",
      module: "nodenext",
      types: ["node"],
      skipLibCheck: true,
      rootDir: "src",
      outDir: name,
      plugins,
    };
    write(`${name}.json`, JSON.stringify({ compilerOptions, include: ["src"] }));
  }
  return dir;
}

const options = dir => ({
  cwd: dir,
  stdio: "inherit",
  env: { ...process.env, HPTS_CACHE_DIR: path.join(dir, "cache") },
});

/** Prints each variant's times, and the median of its ratios to the first variant in the same round. */
function race(dir, rounds, variants) {
  const names = Object.keys(variants),
    times = names.map(() => []);
  const time = k => {
    const start = performance.now();
    execFileSync(process.execPath, variants[names[k]], options(dir));
    return performance.now() - start;
  };
  for (let round = 0; round < rounds; round++)
    for (const k of round % 2 ? [...names.keys()].reverse() : names.keys()) times[k].push(time(k));
  const spread = (values, digits) => {
    const sorted = values.toSorted((a, b) => a - b).map(value => value.toFixed(digits));
    return `${sorted[rounds >> 1]} (${sorted[0]} to ${sorted.at(-1)})`;
  };
  names.forEach((name, k) =>
    console.log(
      `${name.padEnd(32)}${spread(times[k], 0).padEnd(22)} ms   ${spread(
        times[k].map((ms, round) => ms / times[0][round]),
        3,
      )}×`,
    ),
  );
}

const rounds = Number(process.argv[2] ?? 7),
  dir = makeProject();
const tspc = path.join(ROOT, "node_modules/ts-patch/bin/tspc.js"),
  run = [path.join(ROOT, "dist/cli.js"), "run", "-n", "2"];
try {
  // ts-patch patches its compiler on first use.
  execFileSync(process.execPath, [tspc, "--version"]);
  race(dir, rounds, {
    "tspc without the plugin": [tspc, "-p", "without.json"],
    "tspc with the plugin": [tspc, "-p", "with.json"],
  });
  if (!fs.readFileSync(path.join(dir, "with/file0.js"), "utf8").includes("hpts/compiled"))
    throw new Error("The plugin did not rewrite the loops.");
  execFileSync(process.execPath, [...run, "src/app.ts"], options(dir));
  race(dir, 5 * rounds, {
    "hpts run -n 2 app.js": [...run, "with/app.js"],
    "hpts run -n 2 app.ts, cached": [...run, "src/app.ts"],
  });
} finally {
  fs.rmSync(dir, { recursive: true });
}
