// `npm run bench`: builds the chosen kernels, times them beside their peers, and prints the tables.
import fs from "node:fs";
import { parseArgs } from "node:util";
import { measure } from "./runner/measure";
import type { Job } from "./runner/measure";
import { OVERHEADS } from "./runner/overheads";
import { BUILD, BenchError, PACKAGES, buildWithGcc, buildWithTspc } from "./runner/peers";
import { publishLastRun, saveLastRun } from "./runner/publish";
import { describeMachine } from "./runner/results";
import type { Results } from "./runner/results";
import { PEERS, ROWS, defaultPeers, defaultProcesses, defaultRuns, possiblePeers, shrink } from "./runner/rows";
import { tables } from "./runner/tables";

const HELP = `Usage: npm run bench -- [ROW…] [options]

  ROW               a row, a kernel (jacobi) or a section (compute, large, collective); default: all
  --peers a,b       of ${PEERS.join(", ")}
  --processes 1,2   the process counts
  --runs 3          timed runs of each peer
  --small           tiny sizes: only checks that the peers agree
  --docs            run nothing; put the last run's results into docs/performance.md

Rows: ${[...ROWS, ...OVERHEADS].map(row => row.id).join(" ")}
Debian packages: ${PACKAGES}`;

const OPTIONS = {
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
  for (const peer of ["c", "openblas"] as const) for (const kernel of kernelsFor(peer)) buildWithGcc(peer, kernel);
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
  const asked = values.peers === undefined ? undefined : choose("peer", PEERS, values.peers.split(","), peer => [peer]);
  const counts = values.processes?.split(",").map(text => count("processes", text));
  const runs = values.runs === undefined ? undefined : count("runs", values.runs);

  const overheads = OVERHEADS.filter(overhead => chosen.includes(overhead) && !values.small);
  const jobs = ROWS.filter(row => chosen.includes(row))
    .map(row => (values.small ? shrink(row) : row))
    .filter((row, k, rows) => !values.small || rows.findIndex(other => other.kernel === row.kernel) === k)
    .flatMap(row =>
      (counts ?? defaultProcesses(row)).map(processes => ({
        row,
        processes,
        peers: asked?.filter(peer => possiblePeers(row).includes(peer)) ?? defaultPeers(row, processes),
      })),
    )
    .filter(({ row, processes, peers }) => peers.length > 0 && (processes > 1 || !row.needsPartner));
  if (jobs.length + overheads.length === 0)
    throw new BenchError("Those rows have nothing to run with those peers and process counts.");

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
