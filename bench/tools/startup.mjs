// How long runs take to start, also after an edit, and to end after a failure: node bench/tools/startup.mjs [mpirun…]
// Each further argument is an MPI launcher to measure too.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

const root = path.join(import.meta.dirname, "../..");
const cwd = fs.mkdtempSync(path.join(os.tmpdir(), "hpts-startup-"));
const BARRIER = 'import { barrier } from "hpts";\nbarrier();\n';
const FILES = {
  "package.json": '{ "type": "module" }',
  "empty.cjs": "",
  "barrier.js": BARRIER,
  "barrier.ts": BARRIER,
  // Process 1 fails while 0 waits and 2 computes.
  "fail.js": `import { barrier, processId } from "hpts";
    barrier();
    if (processId() === 0) barrier();
    while (processId() === 2);
    console.log(Date.now());
    if (process.argv[2] === "exit") process.exit(3);
    throw new Error("failed");`,
};

const node = process.execPath,
  threads = count => [node, path.join(root, "dist/cli.js"), "run", "-n", String(count)];
const launchers = [
  ["hpts run", threads],
  ...process.argv.slice(2).map(mpirun => [mpirun, count => [mpirun, "-n", String(count), node]]),
];
// Three ranks may be more than the cores. Reading certificates slows every start of Node, which would flatter the ratios.
const env = { ...process.env, OMPI_MCA_rmaps_base_oversubscribe: "1", NODE_EXTRA_CA_CERTS: undefined };
const median = values => values.toSorted((a, b) => a - b)[values.length >> 1];

function execute([command, ...args], succeeds) {
  const result = spawnSync(command, args, { cwd, env, encoding: "utf8", timeout: 60_000 });
  if (result.error || (result.status === 0) !== succeeds)
    throw new Error(`${command} ${args.join(" ")}: ${result.error ?? result.stderr}`);
  return result.stdout;
}

function duration(command) {
  const start = performance.now();
  execute(command, true);
  return performance.now() - start;
}

function measureStarts() {
  const starts = [
    ["node, empty file", [node, "empty.cjs"]],
    ["node", [node, "barrier.js"]],
    ["hpts run -n 2, cached .ts", [...threads(2), "barrier.ts"]],
    ...launchers.map(([name, command]) => [`${name} -n 2`, [...command(2), "barrier.js"]]),
  ];
  const rounds = Array.from({ length: 16 }, () => starts.map(([, command]) => duration(command))).slice(1);
  const medians = starts.map((_, k) => median(rounds.map(round => round[k])));
  console.table(
    Object.fromEntries(
      starts.map(([name], k) => [
        name,
        { "ms": Math.round(medians[k]), "÷ bare node": Number((medians[k] / medians[0]).toFixed(2)) },
      ]),
    ),
  );
}

/** Each edit changes a loop's body, so its kernel is compiled anew too. */
function measureEdits() {
  const sample = fs.readFileSync(path.join(root, "bench/hpts/jacobi.ts"), "utf8");
  if (!sample.includes("0.25")) throw new Error("The sample has no factor to edit.");
  fs.copyFileSync(path.join(root, "bench/hpts/harness.ts"), path.join(cwd, "harness.ts"));
  const afterEdit = imports => {
    fs.writeFileSync(path.join(cwd, "edited.ts"), imports + sample.replace("0.25", `${Math.random() / 4}`));
    return duration([...threads(2), "edited.ts", "16", "1"]);
  };
  const programs = { "that only prints": "", "that imports node:fs": 'import { existsSync } from "node:fs";\n' };
  const rounds = Array.from({ length: 12 }, () => Object.values(programs).map(afterEdit)).slice(1);
  const row = (name, k) => [
    `after an edit to a program ${name}`,
    { ms: Math.round(median(rounds.map(round => round[k]))) },
  ];
  console.table(Object.fromEntries(Object.keys(programs).map(row)));
}

function measureFailures() {
  const delay = command => {
    const failedAt = parseInt(execute(command, false));
    return Date.now() - failedAt;
  };
  const worst = (command, way) => Math.max(...Array.from({ length: 3 }, () => delay([...command(3), "fail.js", way])));
  console.table(
    Object.fromEntries(
      launchers.map(([name, command]) => [
        name,
        { "ms from throw to end": worst(command, "throw"), "from process.exit": worst(command, "exit") },
      ]),
    ),
  );
}

try {
  fs.mkdirSync(path.join(cwd, "node_modules"));
  fs.symlinkSync(root, path.join(cwd, "node_modules/hpts"));
  fs.symlinkSync(path.join(root, "node_modules/@types"), path.join(cwd, "node_modules/@types"));
  for (const [name, text] of Object.entries(FILES)) fs.writeFileSync(path.join(cwd, name), text);
  measureStarts();
  measureEdits();
  measureFailures();
} finally {
  fs.rmSync(cwd, { recursive: true });
}
