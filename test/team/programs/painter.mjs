// Arrays of many layouts, each of which is both drawn and saved.
import * as hp from "hpts";
import { savePng } from "hpts/io";
import { draw } from "hpts/team";

const p = new hp.Procs2();
const [ROWS, COLUMNS] = [21, 75];
const blocks = [new hp.ExtBlockRange(ROWS, p.dim(0)), new hp.ExtBlockRange(COLUMNS, p.dim(1))];
const dealt = [new hp.BlockCyclicRange(ROWS, p.dim(1), 2), new hp.CyclicRange(COLUMNS, p.dim(0))];
const SPECIAL = [NaN, Infinity, -Infinity, -0];

function filled(dims, dtype = "float64", valueAt = k => SPECIAL[k % 41] ?? 100 * Math.sin(k)) {
  const length = dims.reduce((count, dim) => count * (dim.size?.() ?? dim), 1);
  return hp.fromArray(
    Array.from({ length }, (_, k) => valueAt(k)),
    dims,
    { dtype },
  );
}

const CASES = [
  () => [filled(blocks)],
  () => [filled(blocks, "float32"), { min: -50, colormap: "magma" }],
  () => [filled(blocks), { min: 0, max: 0 }],
  () => [filled(blocks, "float64", k => (k % 2 ? 1 : -1) * Number.MAX_VALUE * Math.sin(k))],
  () => [filled(blocks, "float64", () => NaN), { max: 1 }],
  () => [filled(blocks).section([19, 2, -2], [3, 70]), { colormap: "coolwarm" }],
  () => [filled(dealt, "int16")],
  () => [filled(dealt, "int64", k => BigInt(k))],
  () => [filled([blocks[0], 40], "bool", k => k % 3 === 0)],
  () => [filled([1, 1])],
  ...[1, 3, 4].map(channels => () => [filled([...blocks, channels], "uint8", k => 7 * k)]),
  () => [filled([...dealt, 3], "uint8", k => 5 * k)],
];

export const count = () => CASES.length;

export function paint(number) {
  const [a, options] = CASES[number]();
  draw(a, options);
  savePng(process.env.FILE, a, options);
}

export const drawLine = () => draw(hp.zeros([4]));
export const drawWith = options => draw(hp.zeros([4, 4]), options);
