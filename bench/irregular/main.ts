// Times irregular work beside its peers, and prints its tables for docs/performance.md.
// It needs mpicc, mpirun, g++, and Python with NumPy.
import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

interface Timing {
  readonly name: string;
  readonly ms: number;
  readonly check?: number;
}

const TITLES: Record<string, string> = {
  "gather": "`gather` of 2²² from 2²²",
  "gather, few": "`gather` of 2¹⁹ from 2²²",
  "gather, small": "`gather` of 2²² from 256",
  "scatter": "`scatter` with sums, 2²² into 2²²",
  "scatter, small": "`scatter` with sums, 2²² into 256",
  "sort": "`sort` of 2²⁴, one array carried",
  "fillRandom": "`fillRandom` of 2²²",
  "fillRandom, normal": "The same, normal",
  "masked sum": "Masked `sum` of 2²²",
  "masked maxval": "Masked `maxval` of 2²²",
  "sumDim, rows": "`sumDim` of 2,048², by rows",
  "sumDim, columns": "The same, by columns",
  "sumDim, short rows": "`sumDim` of 2²⁰ × 4, by rows",
  "masked sumDim, short rows": "The same, masked",
  "sumDim, few columns": "The same, by columns",
  "maxvalDim, short rows": "`maxvalDim` of 2²⁰ × 4, by rows",
  "maxlocDim, short rows": "`maxlocDim` of 2²⁰ × 4, by rows",
  "dotProduct": "2,000 `dotProduct`s of 1,000",
};

const COUNTS = [1, 2];
const FLAGS = ["-O3", "-march=native"];
const ENVIRONMENT = {
  ...process.env,
  GLIBC_TUNABLES: "glibc.malloc.hugetlb=1",
  OMPI_ALLOW_RUN_AS_ROOT: "1",
  OMPI_ALLOW_RUN_AS_ROOT_CONFIRM: "1",
  OMPI_MCA_rmaps_base_oversubscribe: "1",
};

const here = (file: string): string => path.join(__dirname, file);

function run<Line = Timing>(command: string, ...args: string[]): Line[] {
  const output = execFileSync(command, args, {
    encoding: "utf8",
    env: ENVIRONMENT,
    stdio: ["ignore", "pipe", "inherit"],
  });
  return output.split("\n").flatMap(line => (line === "" ? [] : [JSON.parse(line) as Line]));
}

const runHpts = <Line = Timing>(count: number, file: string): Line[] =>
  run<Line>(process.execPath, here("../../dist/cli.js"), "run", "-n", String(count), here(file));

const shown = (value: number): string => (value >= 100 ? value.toFixed(0) : value.toPrecision(value >= 1 ? 3 : 2));
const printRow = (...cells: string[]): void => console.log(`| ${cells.join(" | ")} |`);

function cellsOf(name: string, ours: readonly Timing[], theirs: readonly Timing[]): string[] {
  const [own, peer] = [ours, theirs].map(timings => timings.find(timing => timing.name === name)!);
  if (peer.check !== undefined && !(Math.abs(own.check! / peer.check - 1) < 1e-9))
    throw new Error(`${name}: hpts gives ${own.check}, and its peer ${peer.check}`);
  const ratio = own.ms / peer.ms;
  return [shown(own.ms), shown(peer.ms), ratio.toFixed(2)];
}

function comparePeers(scratch: string): void {
  const python = ["/usr/bin/python3", "python3"].find(name => spawnSync(name, ["-c", "import numpy"]).status === 0);
  if (python === undefined) throw new Error("The benchmark needs Python with NumPy.");
  const [peer, sort] = ["peer", "sort"].map(name => path.join(scratch, name));
  run("mpicc", ...FLAGS, here("peer.c"), "-o", peer, "-lm");
  run("g++", ...FLAGS, here("sort.cpp"), "-o", sort);
  const serial = [...run(sort), ...run(python, here("philox.py"))];
  const sides = COUNTS.map(count => [
    runHpts(count, "rows.ts"),
    [...serial, ...run("mpirun", "-n", String(count), peer)],
  ]);
  printRow("Work", ...COUNTS.flatMap(count => [`${count}: hpts, ms`, "peer, ms", "ratio"]));
  console.log(`|---|${"---:|".repeat(3 * COUNTS.length)}`);
  for (const [name, title] of Object.entries(TITLES))
    printRow(title, ...sides.flatMap(([ours, theirs]) => cellsOf(name, ours, theirs)));
}

function timeCalls(): void {
  const results = COUNTS.map(count => runHpts<{ name: string; first: number; warm: number }>(count, "calls.ts"));
  printRow("Call", ...COUNTS.flatMap(count => [`${count}: first, µs`, "warm, µs"]));
  console.log(`|---|${"---:|".repeat(2 * COUNTS.length)}`);
  results[0].forEach(({ name }, k) =>
    printRow(name, ...results.flatMap(lines => [lines[k].first, lines[k].warm].map(shown))),
  );
}

const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "hpts-bench-"));
try {
  console.log(`${os.cpus()[0].model}, ${os.availableParallelism()} cores, Node ${process.versions.node}\n`);
  comparePeers(scratch);
  console.log();
  timeCalls();
} finally {
  fs.rmSync(scratch, { recursive: true });
}
