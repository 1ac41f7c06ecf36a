import type { Group } from "../../model/group";
import { join } from "../butterfly";
import { cloning } from "../share";
import { bitLength, roundScaled, splitFloat } from "./long-float";
import type { Source } from "./reducer";

/** A product lies from `least` to `most`, times 2^exponent. */
interface Interval {
  readonly least: bigint;
  readonly most: bigint;
  readonly exponent: number;
}

function multiply(a: Interval, b: Interval, precision: number): Interval {
  const most = a.most * b.most;
  const dropped = Math.max(0, bitLength(most) - precision);
  return {
    least: (a.least * b.least) >> BigInt(dropped),
    most: -(-most >> BigInt(dropped)),
    exponent: a.exponent + b.exponent + dropped,
  };
}

/** The correctly rounded magnitudes of the products of some cells, whose elements are all finite. Adds bits until they suffice. */
export function longProducts(source: Source, group: Group, chosen: readonly number[], precision = 256): number[] {
  const places = new Map(chosen.map((cell, k) => [cell, k]));
  const own = chosen.map((): Interval => ({ least: 1n, most: 1n, exponent: 0 }));
  source.run(line => {
    const { values, start, count, cell, cellStep } = line;
    for (let k = 0; k < count; k++) {
      const place = places.get(cell + k * cellStep);
      if (place === undefined || !line.counts(k)) continue;
      const { magnitude, exponent } = splitFloat(values[start + k] as number);
      own[place] = multiply(own[place], { least: magnitude, most: magnitude, exponent }, precision);
    }
  });
  const intervals = join(group, own, cloning(), (a, b) => a.map((interval, k) => multiply(interval, b[k], precision)));
  const rounded = intervals.map(({ least, exponent }) => roundScaled(least, exponent));
  return intervals.every(({ most, exponent }, k) => roundScaled(most, exponent) === rounded[k])
    ? rounded
    : longProducts(source, group, chosen, 4 * precision);
}
