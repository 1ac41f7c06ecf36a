// Times loadCsv against numpy.loadtxt on files in the page cache, and measures its memory. Each load is the first of a
// new process, and the two take turns. Usage: node bench/tools/csv.mjs [MB = 100] [rounds = 3]
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

const PYTHON = fs.existsSync("/usr/bin/python3") ? "/usr/bin/python3" : "python3";

/** Each table's row length, and how it spells a random number from 0 to 1. */
const TABLES = {
  "19 digits, as numpy.savetxt writes": [10, x => (x * 100).toExponential(18)],
  "17 digits, as saveCsv writes": [10, x => String(x * 100)],
  "3 decimals": [10, x => (1 + x * 900).toFixed(3)],
  "integers to 255": [100, x => String(Math.floor(x * 256))],
  "half of them nan": [10, x => (x < 0.5 ? "nan" : x.toFixed(4))],
  "one column": [1, x => x.toFixed(6)],
  "rows of 500,000": [500_000, x => x.toFixed(7)],
  "one line": [Infinity, x => x.toFixed(7)],
};

function writeTable(file, bytes, [width, spell]) {
  const descriptor = fs.openSync(file, "w");
  for (let size = 0, cells = 0, done = false; !done;) {
    let text = "";
    while (text.length < 1 << 20 && !done) {
      text += spell((++cells * 0.6180339887498949) % 1);
      done = size + text.length >= bytes && (cells % width === 0 || width === Infinity);
      text += done || cells % width === 0 ? "\n" : ",";
    }
    size += fs.writeSync(descriptor, text);
  }
  fs.closeSync(descriptor);
}

/** Prints the CPU seconds of all threads, the memory that the load added over the table's size, and a checksum. */
async function load(file) {
  const { loadCsv } = await import("hpts/io");
  const before = process.memoryUsage.rss();
  const start = process.cpuUsage();
  const { data } = loadCsv(file, shape => shape).local();
  const { user, system } = process.cpuUsage(start);
  const peak = Number(/VmHWM:\s*(\d+)/.exec(fs.readFileSync("/proc/self/status", "utf8"))[1]) * 1024;
  const words = new Uint32Array(data.buffer, data.byteOffset, 2 * data.length);
  const checksum = words.reduce((total, word) => total ^ word) >>> 0;
  console.log((user + system) / 1e6, (peak - before) / data.byteLength, checksum);
}

const LOADTXT = `import sys, time, numpy as np
start = time.process_time()
a = np.loadtxt(sys.argv[1], delimiter=",")
print(time.process_time() - start, 0, np.bitwise_xor.reduce(a.ravel().view("u4")))`;

function compare(megabytes = 100, rounds = 3) {
  const dir = fs.mkdtempSync(path.join(os.tmpdir(), "hpts-csv-"));
  const file = path.join(dir, "table.csv");
  const measure = (command, ...args) => execFileSync(command, args, { encoding: "utf8" }).split(" ").map(Number);
  const median = values => values.toSorted((a, b) => a - b)[values.length >> 1];
  try {
    for (const [name, table] of Object.entries(TABLES)) {
      writeTable(file, megabytes * 1e6, table);
      const results = Array.from({ length: rounds }, () => {
        const [own, memory, checksum] = measure(process.execPath, import.meta.filename, "--load", file);
        const [peer, , expected] = measure(PYTHON, "-c", LOADTXT, file);
        if (checksum !== expected) throw new Error(`${name}: the loaded tables differ.`);
        return [own, peer, own / peer, memory];
      });
      const [own, peer, ratio, memory] = [0, 1, 2, 3].map(k => median(results.map(result => result[k])).toFixed(2));
      console.log(`${name.padEnd(36)}loadCsv ${own} s   loadtxt ${peer} s   ${ratio}×   memory ${memory}× the table`);
    }
  } finally {
    fs.rmSync(dir, { recursive: true });
  }
}

const args = process.argv.slice(2);
if (args[0] === "--load") await load(args[1]);
else compare(...args.map(Number));
