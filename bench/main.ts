// `npm run bench`: builds the chosen kernels, times them beside their peers, and prints the tables.
import fs from "node:fs";
import { parseArgs } from "node:util";
import { VECTOR_BITS, buildWithGcc, buildWithTspc } from "./runner/build";
import { BUILD, BenchError, PACKAGES } from "./runner/commands";
import { measure } from "./runner/measure";
import type { Job } from "./runner/measure";
import { OVERHEADS } from "./runner/overheads";
import { PEERS, canRun } from "./runner/peers";
import { publishLastRun, saveLastRun } from "./runner/publish";
import { describeMachine } from "./runner/results";
import type { Results } from "./runner/results";
import { ROWS, shrink } from "./runner/rows";
import { SUITES, defaultRuns } from "./runner/suites";
import type { SuiteName } from "./runner/suites";
import { tables } from "./runner/tables";

const HELP = `Usage: npm run bench -- [ROW…] [options]

  ROW               a row, a kernel (jacobi) or a section (compute, application, collective); default: all
  --suites a,b      main (the default): hpts against C, on threads and under mpirun
                    large: the stencils at ten times the elements
                    languages: Numba, hand-written JavaScript and OpenBLAS
                    tiers: the js tier and library mode, against hand-written JavaScript
  --peers a,b       of ${PEERS.join(", ")}
  --processes 1,2   the process counts
  --runs 3          timed runs of each peer
  --small           tiny sizes: only checks that the peers agree
  --docs            run nothing; put the last run into bench/results.json, docs/performance.md and its chart

Rows: ${[...ROWS, ...OVERHEADS].map(row => row.id).join(" ")}
Debian packages: ${PACKAGES}`;

const OPTIONS = {
  suites: { type: "string", default: "main" },
  peers: { type: "string" },
  processes: { type: "string" },
  runs: { type: "string" },
  small: { type: "boolean" },
  docs: { type: "boolean" },
  help: { type: "boolean", short: "h" },
} as const;

function count(option: string, text: string): number {
  if (/^[1-9]\d*$/.test(text)) return Number(text);
  throw new BenchError(`--${option} is "${text}". Give a whole number from 1.`);
}

/** The items that any of `wanted` names; a name that selects nothing is an error. */
function choose<T>(what: string, items: readonly T[], wanted: string[], namesOf: (item: T) => string[]): T[] {
  const unknown = wanted.find(name => !items.some(item => namesOf(item).includes(name)));
  if (unknown !== undefined) throw new BenchError(`There is no ${what} "${unknown}". See npm run bench -- --help.`);
  return items.filter(item => namesOf(item).some(name => wanted.includes(name)));
}

function build(jobs: Job[], otherPrograms: string[]): void {
  const kernelsFor = (prefix: string): string[] => [
    ...new Set(jobs.filter(job => job.peers.some(peer => peer.startsWith(prefix))).map(job => job.row.kernel)),
  ];
  fs.mkdirSync(BUILD, { recursive: true });
  for (const kernel of kernelsFor("c")) for (const bits of VECTOR_BITS) buildWithGcc("c", kernel, bits);
  for (const kernel of kernelsFor("openblas")) buildWithGcc("openblas", kernel);
  const programs = [...kernelsFor("hpts"), ...otherPrograms];
  if (programs.length > 0) buildWithTspc(programs);
}

function showProgress(text: string): void {
  if (process.stderr.isTTY) process.stderr.write(`\r\x1b[K${text}`);
}

function main(): void {
  const { values, positionals } = parseArgs({ options: OPTIONS, allowPositionals: true });
  if (values.help) return console.log(HELP);
  if (values.docs) return publishLastRun();

  const all = [...ROWS, ...OVERHEADS];
  const chosen =
    positionals.length === 0
      ? all
      : choose("row", all, positionals, row => ("kernel" in row ? [row.id, row.kernel, row.section] : [row.id]));
  const suites = choose("suite", Object.keys(SUITES) as SuiteName[], values.suites.split(","), name => [name]);
  const asked = values.peers === undefined ? undefined : choose("peer", PEERS, values.peers.split(","), peer => [peer]);
  const counts = values.processes?.split(",").map(text => count("processes", text));
  const runs = values.runs === undefined ? undefined : count("runs", values.runs);

  const overheads = OVERHEADS.filter(overhead => chosen.includes(overhead) && suites.includes("main") && !values.small);
  const jobsOf = (suite: SuiteName): Job[] =>
    ROWS.filter(row => chosen.includes(row) && SUITES[suite].sections.includes(row.section))
      .map(row => (values.small ? shrink(row) : row))
      .filter((row, k, rows) => !values.small || rows.findIndex(other => other.kernel === row.kernel) === k)
      .flatMap(row =>
        (counts ?? SUITES[suite].processes(row)).map(processes => ({
          suite,
          row,
          processes,
          peers: (asked ?? SUITES[suite].peers(row, processes)).filter(peer => canRun(peer, row)),
        })),
      );
  const jobs = suites
    .flatMap(jobsOf)
    .filter(({ row, processes, peers }) => peers.length > 0 && (processes > 1 || !row.needsPartner));
  if (jobs.length + overheads.length === 0)
    throw new BenchError("Those rows have nothing to run with those suites, peers and process counts.");

  showProgress("Building");
  const results: Results = {
    machine: describeMachine(new Set(jobs.flatMap(job => job.peers))),
    measurements: [],
    overheads: {},
  };
  build(
    jobs,
    overheads.map(overhead => overhead.program),
  );
  for (const overhead of overheads) results.overheads[overhead.id] = overhead.measure();
  for (const [k, job] of jobs.entries()) {
    showProgress(`${k + 1}/${jobs.length} ${job.row.id} on ${job.processes}`);
    results.measurements.push(measure(job, peer => runs ?? (values.small ? 1 : defaultRuns(job.row, peer))));
    // Saved as it goes, so that an interrupted run keeps what it measured.
    if (!values.small) saveLastRun(results);
  }
  showProgress("");
  if (values.small)
    return console.log(
      jobs.map(({ row, processes, peers }) => `${row.kernel} on ${processes}: ${peers.join(", ")} agree`).join("\n"),
    );
  saveLastRun(results);
  console.log(tables(results));
}

try {
  main();
} catch (error) {
  if (!(error instanceof BenchError || String((error as NodeJS.ErrnoException).code).startsWith("ERR_PARSE_ARGS")))
    throw error;
  showProgress("");
  console.error((error as Error).message);
  process.exitCode = 1;
}
