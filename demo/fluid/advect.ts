import { overall } from "hpts";
import type { Location } from "hpts";
import { REACH, columns, rows } from "./grid.js";
import type { Field } from "./grid.js";

const mix = (a: number, b: number, part: number): number => a + part * (b - a);
const limit = (cells: number): number => Math.max(1 - REACH, Math.min(REACH - 1, cells));

/** The value `down` and `right` of a cell, between the four nearest. */
function sample(field: Field, i: Location, j: Location, down: number, right: number): number {
  const di = Math.floor(down);
  const dj = Math.floor(right);
  const above = mix(field.at(i.plus(di), j.plus(dj)), field.at(i.plus(di), j.plus(dj + 1)), right - dj);
  const below = mix(field.at(i.plus(di + 1), j.plus(dj)), field.at(i.plus(di + 1), j.plus(dj + 1)), right - dj);
  return mix(above, below, down - di);
}

/** Each cell takes what lay upstream of it a step ago, and keeps that part of it. `u` runs right, and `v` down. */
export function advect(to: readonly Field[], from: readonly Field[], u: Field, v: Field, kept: number): void {
  overall(rows, columns, (i, j) => {
    const down = limit(-v.at(i, j));
    const right = limit(-u.at(i, j));
    for (let k = 0; k < from.length; k++) to[k].set(i, j, kept * sample(from[k], i, j, down, right));
  });
}
