// The temperature of a square plate with one hot edge, by Jacobi's iteration. `shift` fetches the neighbours.
// Arguments: [points each way] [picture.png]
import { BlockRange, Procs2, broadcast, maxval, overall, print, shift, zeros, zerosLike } from "hpts";
import { savePng } from "hpts/io";
import { endProgress, outputPath, progress, wholeArgument } from "./lib/terminal.js";

const n = wholeArgument(0, 129, 3);
const p = new Procs2();
const x = new BlockRange(n, p.dim(0)),
  y = new BlockRange(n, p.dim(1));

const u = zeros([x, y]),
  change = zerosLike(u);
const north = zerosLike(u),
  south = zerosLike(u),
  west = zerosLike(u),
  east = zerosLike(u);
u.section(0, ":").fill(1);

let sweeps = 0,
  largest = Infinity;
while (largest > 1e-7) {
  shift(north, u, -1, 0);
  shift(south, u, 1, 0);
  shift(west, u, -1, 1);
  shift(east, u, 1, 1);
  overall(x.for(1, n - 2), y.for(1, n - 2), (i, j) => {
    const mean = 0.25 * (north.at(i, j) + south.at(i, j) + west.at(i, j) + east.at(i, j));
    change.set(i, j, Math.abs(mean - u.at(i, j)));
    u.set(i, j, mean);
  });
  largest = maxval(change);
  progress(`sweep ${++sweeps}: change ${largest.toExponential(1)}`);
}
endProgress();

const picture = outputPath(process.argv[3], "jacobi.png");
savePng(picture, u, { colormap: "inferno" });
print(`${sweeps} sweeps; the centre is at ${broadcast(u.section(n >> 1, n >> 1))}\nSaved ${picture}`);
