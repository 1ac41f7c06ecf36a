// Conway's Life on a torus, from the R-pentomino. Cyclic halos join the opposite edges.
// Arguments: [cells each way] [generations] [picture.png]
import { ExtBlockRange, Procs2, overall, print, sum, writeHalo, zeros, zerosLike } from "hpts";
import { savePng } from "hpts/io";
import { endProgress, outputPath, progress, wholeArgument } from "./lib/terminal.js";

const n = wholeArgument(0, 256, 3),
  generations = wholeArgument(1, 1000, 0);
const p = new Procs2();
const x = new ExtBlockRange(n, p.dim(0)),
  y = new ExtBlockRange(n, p.dim(1));

let board = zeros([x, y], { dtype: "uint8" }),
  next = zerosLike(board);
for (const [row, column] of [
  [-1, 0],
  [-1, 1],
  [0, -1],
  [0, 0],
  [1, 0],
])
  board.section((n >> 1) + row, (n >> 1) + column).fill(1);

for (let generation = 1; generation <= generations; generation++) {
  writeHalo(board, { mode: "cyclic" });
  overall(x, y, (i, j) => {
    let nearby = 0; // the cell itself counts
    for (let di = -1; di <= 1; di++) {
      for (let dj = -1; dj <= 1; dj++) nearby += board.at(i.plus(di), j.plus(dj));
    }
    next.set(i, j, nearby === 3 ? 1 : nearby === 4 ? board.at(i, j) : 0);
  });
  [board, next] = [next, board];
  progress(`generation ${generation} of ${generations}`);
}
endProgress();

const picture = outputPath(process.argv[4], "life.png");
savePng(picture, board, { min: 0, max: 1, colormap: "gray" });
print(`${sum(board)} cells are alive\nSaved ${picture}`);
