// Prints the resident memory that `steps` arrays of n² take on threads, over the bytes of their elements and ghost cells.
import { ExtBlockRange, Procs2, barrier, full, print } from "hpts";
import { n, steps } from "./harness";

const p = new Procs2();
const x = new ExtBlockRange(n, p.dim(0)),
  y = new ExtBlockRange(n, p.dim(1));

function residentBytes(): number {
  barrier();
  const bytes = process.memoryUsage.rss();
  barrier();
  return bytes;
}

// The first array also pays for the heap itself.
const arrays = [full([x, y], 1)];
const before = residentBytes();
while (arrays.length <= steps) arrays.push(full([x, y], 1));
const growth = residentBytes() - before;
print(growth / ((arrays.length - 1) * 8 * (n + 2 * p.dim(0).size()) * (n + 2 * p.dim(1).size())));
