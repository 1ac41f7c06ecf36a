import { BlockRange, Procs1, barrier, collect, processId, zeros } from "hpts";
import { saveNpy } from "hpts/io";

const x = new BlockRange(1000, new Procs1().dim(0));
const a = zeros([x]),
  names: string[] = [];

for (let k = 0; k < 3; k++) x.overall(i => a.set(i, a.at(i) + 1));
x.overall(i => void names.push(`cell ${i.index}`));
collect(a);
if (processId() === 1) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 400);
for (let k = 0; k < 5; k++) barrier();
saveNpy("a.npy", a);
