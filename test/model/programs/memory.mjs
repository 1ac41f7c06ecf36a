// Makes and drops far more than the heap holds, without ever yielding to the event loop.
import * as hp from "hpts";

const LENGTH = 2 ** 20,
  addresses = new Set();
const section = hp.full([LENGTH], 1).section([5, 9]),
  view = hp.full([LENGTH], 2).local().data,
  part = hp.full([LENGTH], 3).local().data.subarray(7, 9);
const disposed = hp.full([LENGTH], 4),
  exposed = disposed.local().data;
disposed[Symbol.dispose]();

let dirty = 0;
for (let round = 0; round < 1500; round++) {
  const { data } = hp.zeros([LENGTH]).local();
  addresses.add(data.byteOffset);
  for (const place of [0, 5, 7, LENGTH - 1]) {
    dirty += data[place];
    data[place] = 9;
  }
}
hp.barrier();
console.log(
  JSON.stringify({
    dirty,
    kept: [section.at(0), view[0], part[0], exposed[0]],
    addresses: addresses.size,
    peakMiB: process.resourceUsage().maxRSS / 1024,
  }),
);
