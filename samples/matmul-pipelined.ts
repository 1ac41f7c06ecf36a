// c = a b with nothing replicated: the columns of b move round a ring, past the rows of a.
// Arguments: [n]
import { BlockRange, Procs1, cshift, overall, print, zeros, zerosLike } from "hpts";
import { endProgress, progress, wholeArgument } from "./lib/terminal.js";

const n = wholeArgument(0, 400);
const x = new BlockRange(n, new Procs1().dim(0));

const a = zeros([x, n]),
  c = zeros([x, n]);
let b = zeros([n, x]),
  next = zerosLike(b);
overall(x, a.rng(1), (i, k) => a.set(i, k, (i.index + 2 * k.index) % 7));
overall(b.rng(0), x, (k, j) => b.set(k, j, (3 * k.index + j.index) % 5));

for (let turn = 0; turn < n; turn++) {
  // Location i of b now holds what began as column i + turn.
  overall(x, i => {
    let total = 0;
    for (let k = 0; k < n; k++) total += a.at(i, k) * b.at(k, i);
    c.set(i, (i.index + turn) % n, total);
  });
  cshift(next, b, 1, 1);
  [b, next] = [next, b];
  progress(`turn ${turn + 1} of ${n}`);
}
endProgress();
print(c);
