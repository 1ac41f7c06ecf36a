// Times loadNpy against numpy.load on one file in the page cache. Each load is the first of a new process, and the
// variants take turns. Usage: node bench/tools/npy.mjs [MiB = 1024] [rounds = 9]
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

const PYTHON = fs.existsSync("/usr/bin/python3") ? "/usr/bin/python3" : "python3";
const CLI = path.join(import.meta.dirname, "../../dist/cli.js");
const COLUMNS = 8192;

/** Prints the milliseconds that the load took, and the sum of the elements. */
async function load(file, format) {
  const hpts = await import("hpts"),
    { loadNpy } = await import("hpts/io");
  const dim = new hpts.Procs1().dim(0);
  const layouts = {
    block: ([n, m]) => [new hpts.BlockRange(n, dim), m],
    cyclic: ([n, m]) => [n, new hpts.CyclicRange(m, dim)],
  };
  hpts.barrier();
  const start = performance.now(),
    array = loadNpy(file, layouts[format]);
  hpts.print(performance.now() - start, hpts.sum(array));
}

function compare(mebibytes = 1024, rounds = 9) {
  const dir = fs.mkdtempSync(path.join(os.tmpdir(), "hpts-npy-")),
    file = path.join(dir, "a.npy");
  const python = code =>
    execFileSync(PYTHON, ["-c", `import sys, time, numpy as np\n${code}`, file], { encoding: "utf8" });
  const hpts = (count, format) =>
    execFileSync(process.execPath, [CLI, "run", "-n", count, import.meta.filename, "--load", file, format], {
      encoding: "utf8",
    });
  const variants = {
    "numpy.load": () =>
      python("t = time.perf_counter(); a = np.load(sys.argv[1]); print((time.perf_counter() - t) * 1e3, a.sum())"),
    "loadNpy, 1 process": () => hpts("1", "block"),
    "loadNpy, 2 processes, block rows": () => hpts("2", "block"),
    "loadNpy, 2 processes, cyclic columns": () => hpts("2", "cyclic"),
  };
  try {
    python(`np.save(sys.argv[1], (np.arange(${mebibytes * 2 ** 17}, dtype="f8") % 1021).reshape(-1, ${COLUMNS}))`);
    const names = Object.keys(variants),
      times = names.map(() => []),
      sums = new Set();
    for (let turn = 0; turn < rounds * names.length; turn++) {
      // The price of fresh memory depends on what ran just before, so each round takes the variants in another order.
      const round = Math.floor(turn / names.length),
        k = (round + turn * (round % 2 ? names.length - 1 : 1)) % names.length;
      const [milliseconds, sum] = variants[names[k]]().split(" ").map(Number);
      times[k].push(milliseconds);
      sums.add(sum);
    }
    if (sums.size !== 1) throw new Error("The loaded arrays differ.");
    for (const list of times) list.sort((a, b) => a - b);
    const cell = (k, place) =>
      `${times[k][place].toFixed(0).padStart(6)} ms ${(times[k][place] / times[0][place]).toFixed(2)}×`;
    names.forEach((name, k) =>
      console.log(`${name.padEnd(38)}best${cell(k, 0)}   median${cell(k, rounds >> 1)}   worst${cell(k, rounds - 1)}`),
    );
  } finally {
    fs.rmSync(dir, { recursive: true });
  }
}

const args = process.argv.slice(2);
if (args[0] === "--load") await load(args[1], args[2]);
else compare(...args.map(Number));
