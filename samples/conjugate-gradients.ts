// Solves −∇²u = 1 on the unit square by conjugate gradients. `dotProduct` is correctly rounded, so the
// iterations and the answer are the same, bit for bit, on any number of processes.
// Arguments: [points each way] [picture.png]
import { ExtBlockRange, Procs2, broadcast, copy, dotProduct, overall, print, writeHalo, zeros, zerosLike } from "hpts";
import { savePng } from "hpts/io";
import { endProgress, outputPath, progress, wholeArgument } from "./lib/terminal.js";

const n = wholeArgument(0, 513, 3),
  h = 1 / (n - 1);
const grid = new Procs2();
const x = new ExtBlockRange(n, grid.dim(0)),
  y = new ExtBlockRange(n, grid.dim(1));

// The solution, its residual, the search direction, and q = A p.
const u = zeros([x, y]),
  r = zerosLike(u),
  p = zerosLike(u),
  q = zerosLike(u);
r.section([1, n - 2], [1, n - 2]).fill(h * h);
copy(p, r);

let rho = dotProduct(r, r),
  iterations = 0;
const initial = rho;
while (rho > 1e-20 * initial) {
  writeHalo(p);
  overall(x.for(1, n - 2), y.for(1, n - 2), (i, j) => {
    q.set(i, j, 4 * p.at(i, j) - p.at(i.minus(1), j) - p.at(i.plus(1), j) - p.at(i, j.minus(1)) - p.at(i, j.plus(1)));
  });
  const alpha = rho / dotProduct(p, q);
  overall(x, y, (i, j) => {
    u.set(i, j, u.at(i, j) + alpha * p.at(i, j));
    r.set(i, j, r.at(i, j) - alpha * q.at(i, j));
  });
  const next = dotProduct(r, r),
    beta = next / rho;
  overall(x, y, (i, j) => p.set(i, j, r.at(i, j) + beta * p.at(i, j)));
  rho = next;
  progress(`iteration ${++iterations}: residual ${Math.sqrt(rho / initial).toExponential(1)}`);
}
endProgress();

const picture = outputPath(process.argv[3], "conjugate-gradients.png");
savePng(picture, u);
print(`${iterations} iterations; the centre is at ${broadcast(u.section(n >> 1, n >> 1))}\nSaved ${picture}`);
