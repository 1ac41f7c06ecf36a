// hpts's side of the rows that have a peer. Prints a line of JSON for each.
import * as hp from "hpts";
import type { DistArray, Range } from "hpts";
import { row } from "./timing.js";

const N = 2 ** 22;
const line = new hp.Procs1().dim(0);

function hash(k: number): number {
  k = Math.imul(k ^ (k >>> 16), 0x7feb352d);
  k = Math.imul(k ^ (k >>> 15), 0x846ca68b);
  return (k ^ (k >>> 16)) >>> 0;
}

function noise(rows: number, width: number): { a: DistArray; mask: hp.AnyArray<"bool"> } {
  const x = new hp.BlockRange(rows, line);
  const a = hp.zeros([x, width]);
  const mask = hp.zeros([x, width], { dtype: "bool" });
  hp.overall(x, a.rng(1), (i, j) => {
    a.set(i, j, (hash(i.index * width + j.index) + 1) / 3e9);
    mask.set(i, j, (i.index * width + j.index) % 3 !== 0);
  });
  return { a, mask };
}

function vector(length: number, fill = scramble): DistArray<[Range]> {
  const a = hp.zeros([new hp.BlockRange(length, line)]);
  fill(a);
  return a;
}

function scramble(a: DistArray<[Range]>): void {
  hp.overall(a.rng(0), i => a.set(i, (hash(i.index) + 1) / 3e9));
}

function number(a: DistArray<[Range]>): void {
  hp.overall(a.rng(0), i => a.set(i, i.index));
}

function indexedRows(suffix: string, elements: number, length: number): void {
  const values = vector(length);
  const table = vector(elements, number);
  const out = hp.zerosLike(values);
  const keys = hp.zerosLike(values, { dtype: "int32" });
  hp.overall(keys.rng(0), i => keys.set(i, hash(i.index + N) % elements));
  row(`gather${suffix}`, () => hp.gather(out, table, [keys]), { check: () => hp.sum(out) });
  if (length === N)
    row(`scatter${suffix}`, () => hp.scatter(table, values, [keys], { combine: "sum" }), {
      check: () => hp.sum(table),
    });
}

indexedRows("", N, N);
indexedRows(", few", N, N / 8);
indexedRows(", small", 256, N);

const { a, mask } = noise(N / 4, 4);
const square = noise(2048, 2048).a;
const itself = { check: (value: number) => value };
const added = { check: (result: DistArray) => hp.sum(result) };
const second = { check: (result: DistArray) => hp.collect(result)[1] };
row("masked sum", () => hp.sum(a, { mask }), itself);
row("masked maxval", () => hp.maxval(a, { mask }), itself);
row("sumDim, short rows", () => hp.sumDim(a, 1), added);
row("masked sumDim, short rows", () => hp.sumDim(a, 1, { mask }), added);
row("maxvalDim, short rows", () => hp.maxvalDim(a, 1), added);
row("maxlocDim, short rows", () => hp.maxlocDim(a, 1).value, added);
row("sumDim, few columns", () => hp.sumDim(a, 0), second);
row("sumDim, rows", () => hp.sumDim(square, 1), added);
row("sumDim, columns", () => hp.sumDim(square, 0), second);

const short = vector(1000);
function dots(): number {
  let product = 0;
  for (let call = 0; call < 2000; call++) product = hp.dotProduct(short, short);
  return product;
}
row("dotProduct", dots, itself);

const filled = vector(N);
row("fillRandom", () => hp.fillRandom(filled, 1));
row("fillRandom, normal", () => hp.fillRandom(filled, 1, { distribution: "normal" }));

const keys = vector(2 ** 24);
const carried = hp.zerosLike(keys);
row("sort", () => hp.sort(keys, carried), {
  rounds: 2,
  prepare: () => (scramble(keys), number(carried)),
  check: () => hp.broadcast(carried.section(Math.floor(2 ** 24 / 3))),
});
