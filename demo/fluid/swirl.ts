import { overall } from "hpts";
import { columns, rows, share } from "./grid.js";
import type { Field } from "./grid.js";

const STRENGTH = 0.2;

/** Gives small eddies back the spin that interpolation takes from them. `curl` is working space. */
export function swirl(u: Field, v: Field, curl: Field): void {
  share([u, v]);
  overall(rows, columns, (i, j) => {
    curl.set(i, j, (v.at(i, j.plus(1)) - v.at(i, j.minus(1)) - u.at(i.plus(1), j) + u.at(i.minus(1), j)) / 2);
  });
  share([curl]);
  overall(rows, columns, (i, j) => {
    const right = Math.abs(curl.at(i, j.plus(1))) - Math.abs(curl.at(i, j.minus(1)));
    const down = Math.abs(curl.at(i.plus(1), j)) - Math.abs(curl.at(i.minus(1), j));
    const push = (STRENGTH * curl.at(i, j)) / Math.sqrt(right * right + down * down + 1e-9);
    u.set(i, j, u.at(i, j) + push * down);
    v.set(i, j, v.at(i, j) - push * right);
  });
}
