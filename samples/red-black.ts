// Laplace's equation by over-relaxation, in place. Strided subranges pick the red points and the black ones.
// Arguments: [points each way] [picture.png]
import { ExtBlockRange, Procs2, allReduce, at, broadcast, overall, print, writeHalo, zeros } from "hpts";
import { savePng } from "hpts/io";
import { endProgress, outputPath, progress, wholeArgument } from "./lib/terminal.js";

const n = wholeArgument(0, 513, 3),
  h = 1 / (n - 1);
const omega = 2 / (1 + Math.sin(Math.PI * h));
const p = new Procs2();
const x = new ExtBlockRange(n, p.dim(0)),
  y = new ExtBlockRange(n, p.dim(1));

const u = zeros([x, y]);
at(x, 0, top => overall(y, j => u.set(top, j, Math.sin(3 * Math.PI * h * j.index))));

/** Updates every second point each way, from (row, column); returns this process's largest change. */
function relax(row: number, column: number): number {
  let largest = 0;
  overall(x.sub(row, n - 2, 2), y.sub(column, n - 2, 2), (i, j) => {
    // A shift counts in u's own indices, so these are points of the other colour.
    const mean = 0.25 * (u.at(i.minus(1), j) + u.at(i.plus(1), j) + u.at(i, j.minus(1)) + u.at(i, j.plus(1)));
    const change = omega * (mean - u.at(i, j));
    u.set(i, j, u.at(i, j) + change);
    largest = Math.max(largest, Math.abs(change));
  });
  return largest;
}

let sweeps = 0,
  change = Infinity;
while (change > 1e-10) {
  writeHalo(u);
  const red = Math.max(relax(1, 1), relax(2, 2));
  writeHalo(u);
  const black = Math.max(relax(1, 2), relax(2, 1));
  change = allReduce(Math.max(red, black), "max");
  progress(`sweep ${++sweeps}: change ${change.toExponential(1)}`);
}
endProgress();

const picture = outputPath(process.argv[3], "red-black.png");
savePng(picture, u, { min: -1, max: 1, colormap: "coolwarm" });
print(`${sweeps} sweeps; the centre is at ${broadcast(u.section(n >> 1, n >> 1))}\nSaved ${picture}`);
