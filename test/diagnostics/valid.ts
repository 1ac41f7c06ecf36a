// Programs that look wrong and are not. The test builds this file, and runs it to show that they are not.
import assert from "node:assert";
import {
  BlockRange,
  CollapsedRange,
  ExtBlockRange,
  Procs2,
  at,
  copy,
  overall,
  remap,
  shift,
  transpose,
  zeros,
  zerosLike,
} from "hpts";
import type { DistArray, Location, Range } from "hpts";

const n = 8,
  ghost: number = 1,
  p = new Procs2();
const x = new ExtBlockRange(n, p.dim(0), ghost),
  y = new BlockRange(n, p.dim(1));
const a = zeros([x, y]),
  table = zeros([x, 4]),
  long = zeros([new BlockRange(2 * n, p.dim(0))]);
const never = process.argv.length < 0;

// Aligned, though not the same objects.
overall(new BlockRange(4 + 4, x.dim()), a.rng(1).sub(0, n - 1), (i, j) => a.at(i.plus(2).minus(1), j));
overall(x, i => table.section([0, n - 1], ":").at(i.minus(1), 3));
const evens = zeros([x.sub(n - 2, 0, -2)]);
overall(x.for(2, 6, 2), i => evens.at(i));
copy(table.section(":", [0, 1]), table.section(":", [2, 3]));
shift(a.section([3, 3], ":"), a.section([3, 3, -1], ":"), 1);
transpose(zeros([4, n]), table);
transpose(zerosLike(table), table, [0, 1]);

// Triplets that are empty, or stop short of their bound.
overall(x.for(n, n - 1), i => long.at(i));
x.for(-5, -9);
x.sub(1, n, 2);
remap(zeros([0]), long.section([2 * n, 3]));
const from = (range: Range, first: number) => range.for(first, range.size());
from(x, n + 1);

// Never reached.
const head = table.section([0, 3], ":");
overall(x, i => {
  if (ghost > 1) table.at(i.plus(2), 0);
  if (i.index >= n) long.at(i);
  if (never) table.at(i, 4);
  if (i.index < 4) head.at(i, 0);
  for (let k = i.index; k < 4; k++) head.at(i, k);
  for (let k = 4; k < table.shape[1]; k++) table.at(i, 4);
  void (never && long.at(i), never ? long.at(i) : 0);
  switch (ghost) {
    case 2:
      table.at(i.plus(2), 0);
  }
  if (i.index >= 4) return;
  head.at(i, 0);
  if (!never) return;
  long.at(i);
});

// Variables that change.
let size = n,
  level = zeros([new BlockRange(2 * size, p.dim(0))]),
  spare = zeros([new BlockRange(size, p.dim(0))]);
size *= 2;
[level, spare] = [spare, level];
overall(x, i => level.at(i));
overall(new BlockRange(size, p.dim(0)), i => spare.at(i));
const extents = [2, 3];
extents.reverse();
remap(zeros(extents), zeros([3, 2]));
const settings = { columns: 9 };
settings.columns = 3;
overall(x, i => table.at(i, settings.columns));

// One function, several calls.
const line = (length: number) => zeros([new BlockRange(length, p.dim(0))]);
const short = line(n),
  twice = line(2 * n);
overall(x, i => short.at(i));
overall(long.rng(0), i => twice.at(i));
let cached: Procs2 | undefined;
const grid = () => (cached ??= new Procs2());
const onGrid = zeros([new BlockRange(n, grid().dim(0))]);
overall(new BlockRange(n, grid().dim(0)), i => onGrid.at(i));

// Sequential dimensions nest, and share locations.
const steps = new CollapsedRange(3),
  local = zeros([steps, 3]);
overall(steps, steps, (k, l) => local.at(l, k));
function isSymmetric(m: DistArray<[Range, Range]>) {
  overall(m.rng(0), m.rng(1), (i, j) => assert.equal(m.at(i, j), m.at(j, i)));
}
isSymmetric(local);

// Locations that are stored, and used in time.
let current: Location | undefined, scratch: Location | undefined;
const read = () => table.at(current!, 0),
  stack: Location[] = [],
  box: { i?: Location } = {},
  sameBox = box;
overall(x, i => {
  current = i;
  read();
  scratch = i.plus(1);
  table.at(scratch, 0);
  stack.push(i);
  table.at(stack.pop()!, 0);
  const own = [i];
  own.push(i);
  return i;
});
overall(x, i => {
  box.i = i;
  table.at(sameBox.i!, 0);
});
at(x, 0, i => i);

// Errors on purpose.
function codeOf(attempt: () => unknown) {
  try {
    return attempt();
  } catch (error) {
    return (error as { code: string }).code;
  }
}
const misuse = () => x.for(0, n);
assert.throws(() => overall(new CollapsedRange(1), () => zeros([4]).at(4)));
assert.throws(misuse);
assert.equal(
  codeOf(() => overall(x, async () => undefined)),
  "HPTS_ASYNC_BODY",
);
for (const attempt of [() => remap(a, table), () => zeros([x, x])]) assert.throws(attempt);
try {
  x.sub(0, 1, 0);
} catch {
  console.log("caught");
}
function suppressed() {
  // @ts-expect-error: only the plugin objects
  x.for(0, n);
  // @ts-expect-error: the compiler objects too
  overall(x, y, (i, j) => a.at(j, i));
}
void suppressed;

// A location that is kept for a getter, which reads it while it lives.
let visited: import("hpts").Location;
const probe = {
  get offset(): number {
    return visited.index + 0.5;
  },
};
const probes = new CollapsedRange(3);
const offsets = zeros([probes, 2]);
probes.overall(i => {
  visited = i;
  offsets.set(i, 0, probe.offset);
});

// Functions whose only calls are under a condition that is false, or cannot be decided.
const components: number = 2;
function setThird(): void {
  probes.overall(i => offsets.set(i, 2, 1));
}
const setFourth = () => offsets.set(0, 3, 1);
function setBoth(): void {
  setThird();
  setFourth();
}
if (components === 4) setBoth();
if (process.argv.includes("--third")) setThird();

// Look-alikes.
const mine = { overall: (_range: Range, body: () => unknown) => body(), at: (index: number) => index };
const wrapper: typeof overall = () => undefined;
mine.overall(x, async () => [1].at(n)! + mine.at(99));
wrapper(x, x, () => undefined);
