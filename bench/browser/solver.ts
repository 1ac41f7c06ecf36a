import { ExtBlockRange, Procs2, overall, sum, writeHalo, zeros } from "hpts";
import { draw } from "hpts/team";

const p = new Procs2();

/** Jacobi sweeps on n² points, from the making of the arrays to their sum. With `shown`, each is offered as a frame. */
export function jacobi(n: number, steps: number, shown = false): number {
  const x = new ExtBlockRange(n, p.dim(0));
  const y = new ExtBlockRange(n, p.dim(1));
  let [u, v] = [zeros([x, y]), zeros([x, y])];
  overall(x, y, (i, j) => u.set(i, j, (i.index * j.index) % 7));
  for (let step = 0; step < steps; step++) {
    writeHalo(u);
    overall(x.for(1, n - 2), y.for(1, n - 2), (i, j) => {
      v.set(i, j, 0.25 * (u.at(i.minus(1), j) + u.at(i.plus(1), j) + u.at(i, j.minus(1)) + u.at(i, j.plus(1))));
    });
    [u, v] = [v, u];
    if (shown) draw(u);
  }
  return sum(u);
}
