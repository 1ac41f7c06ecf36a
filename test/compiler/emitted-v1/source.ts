// emitted.txt is what the first release's transformer made of this program. Never regenerate it.
import { BlockCyclicRange, ExtBlockRange, Procs2, allReduce, at, overall, print, sum, writeHalo, zeros } from "hpts";

const p = new Procs2(), x = new ExtBlockRange(9, p.dim(0)), y = new BlockCyclicRange(41, p.dim(1), 12);
const u = zeros([x, y]), flags = zeros([x, 5], { dtype: "bool" }), params = { gain: 0.5, reach: 1, rows: [[1, 2], [3, 4]] };
let total = 0;

overall(x, y, (i, j) => u.set(i, j, params.gain * i.index + j.index));
writeHalo(u);
overall(x, i => {
  overall(y.for(i.index, 40, 2), j => u.set(i, j, Math.sin(j.index % params.gain) + params.rows[i.index & 1][j.index & 1]));
  at(y, 3, j => void (total += u.at(i, j)));
});
overall(x, i => {
  for (let k = 0; k < 5; k++) flags.set(i, k, String(i.plus(params.reach).index).includes(`${k}`) && !flags.at(i, k));
});
try {
  overall(x, i => flags.set(i, params.reach + 4, true));
} catch (error) {
  print((error as { code: string }).code);
}
print(sum(u), sum(flags), allReduce(total, "sum"));
