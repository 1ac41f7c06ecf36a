// A seeded generator of the loops of dense linear algebra and image filters, each bent a little, as source text. The classic
// optimisations need such shapes, and a bent one shows whether they notice what forbids them.
import { Choices } from "./seeded-choices";

class SweepWriter extends Choices {
  private readonly width = 5 + this.below(70);
  /** Mostly 0. */
  private readonly bend = () => (this.chance(0.8) ? "" : this.pick([" + 1", " - 1", " + pivot"]));
  private readonly mostly = (usual: string, odd: string) => (this.chance(0.85) ? usual : odd);

  write(name: string): string {
    const [body, usual] = this.pick([
      [this.products, "float64"],
      [this.rowsAndBack, "float64"],
      [this.triangle, "float64"],
      [this.relaxation, "int32"],
      [this.borders, "float64"],
      [this.ghostBorders, "float64"],
      [this.neighbours, "uint8"],
      [this.fractions, "float64"],
    ] as const);
    const dtype = this.chance(0.75) ? usual : this.pick(["float64", "float32", "int32", "uint32", "int16"]);
    const make = (dims: string) =>
      `seeded(hp.zeros([${dims}], { dtype: "${dtype}", on: p }), ${this.below(1000)}, ${this.pick([0, 0, 0.02, 0.2])})`;
    const x = `new hp.${this.pick(["BlockRange", "CyclicRange"])}(${1 + this.below(13)}, p.dim(0))`;
    return `
probe("${name}", () => {
  const x = ${x}, y = new hp.ExtBlockRange(${this.width}, p.dim(1), 2), n = ${this.chance(0.5) ? this.width : `opaque(${this.width})`};
  const a = ${make("x, n + 1")}, b = ${make("x, n + 1")}, m = ${make("n + 1, n + 1")}, v = ${make("n + 1")}, w = ${make("n + 1")}, t = ${make("x")};
  const g = ${make("x, y")}, h = ${make("x, y")}, confine = (k: number, low: number, high: number) => Math.min(high, Math.max(low, k));
  const run = (pivot: number) => ${body.call(this)};
  return [() => [${this.below(this.width)}, ${this.pick([0, 1, this.width - 1, this.width])}].forEach(run), () => [a, b, m, v, w, t, g, h]];
});`;
  }

  private products(): string {
    const [outer, inner] = this.chance(0.5) ? ["j", "k"] : ["k", "j"];
    const term = `b.at(i, k) * ${this.mostly(this.pick(["m.at(k, j)", "m.at(j, k)"]), `a.at(i, k${this.bend()})`)}`;
    return `overall(x, i => { for (let ${outer} = 0; ${outer} < n; ${outer}++) for (let ${inner} = 0; ${inner} < n; ${inner}++) a.set(i, j, a.at(i, j${this.bend()}) + ${term}); })`;
  }

  private rowsAndBack(): string {
    return `overall(x, i => {
      t.set(i, 0);
      for (let j = 0; j < n; j++) t.set(i, t.at(i) + a.at(i, j) * ${this.mostly("v", "w")}.at(j));
      for (let j = 0; j < n; j++) w.set(j, w.at(j${this.bend()}) + a.at(i, j) * t.at(i));
    })`;
  }

  private triangle(): string {
    return this.either(
      () =>
        `overall(x, i => { for (let k = 0; k < n; k++) for (let j = 0; j <= Math.min(i.index, n - 1); j++) a.set(i, j, a.at(i, j${this.bend()}) + b.at(i, k) * m.at(j, k)); })`,
      () =>
        `overall(x, i => { for (let k = 0; k < pivot${this.bend()}; k++) a.set(i, pivot, a.at(i, pivot) - a.at(i, k) * v.at(k)); })`,
      () =>
        `overall(x, i => { for (let j = 1; j < n; j++) for (let k = 1; k < n; k++) m.set(k, j, m.at(k${this.bend()}, j${this.bend()}) / 2 + t.at(i)); })`,
    );
  }

  private relaxation(): string {
    const sum = `a.at(i, pivot) ${this.mostly("+", "-")} v.at(j)`;
    return `overall(x, i => { for (let j = ${this.pick(["0", "1", "pivot + 1"])}; j < n; j++) a.set(i, j${this.bend()}, Math.${this.pick(["min", "max"])}(a.at(i, j), ${sum})); })`;
  }

  private borders(): string {
    const at = () =>
      this.either(
        () => `b.at(i, confine(j + ${this.below(5) - 2}, 0, n - 1))`,
        () => `b.at(i, Math.max(j - ${this.pick(["1", "pivot"])}, ${this.mostly("0", "-0")}))`,
        () => `b.at(i, (j + ${this.pick(["1", "pivot", "n - 1", "-1"])}) % n)`,
        () => `(j ${this.pick([">", ">=", "!=="])} ${this.below(3)} ? b.at(i, j - 1) : 1 / Math.min(j, 0))`,
        () =>
          `(${this.pick(["j < n - 1", "n - 2 >= j", "j + 1 !== n", "j === pivot"])} ? ${this.mostly("b", "a")}.at(i, j + ${this.mostly("1", "3")}) : 0)`,
      );
    return `overall(x, i => { for (let j = 0; j < n; j++) a.set(i, j, ${at()} - ${at()}); })`;
  }

  private ghostBorders(): string {
    const header = this.pick(["y", "y", "y.for(1, n - 2)", "y.for(i.index % 3, n - 1)"]);
    const shift = `confine(j.index + d, ${this.pick([0, 0, 3])}, n - 1) - j.index`;
    return `overall(x, i => overall(${header}, j => { let s = 0; for (let d = -2; d <= 2; d++) s += ${this.mostly("g", "h")}.at(i, j.plus(${shift})); h.set(i, j, s); }))`;
  }

  private neighbours(): string {
    const rule = this.pick([
      "s === 3 ? 1 : 0",
      "s > 200 || s === 7 ? 255 : Math.min(s, 254)",
      "s >> 2",
      "s < 300 ? 1 : 2",
    ]);
    return `overall(x, y, (i, j) => { const s = g.at(i, j.minus(1)) + g.at(i, j) + g.at(i, j.plus(${this.pick([1, 2])})); h.set(i, j, ${rule}); })`;
  }

  private fractions(): string {
    return `overall(x, y, (i, j) => { let s = 0; for (let u = ${this.pick(["0", "g.at(i, j) % 3"])}; u < ${this.pick(["pivot / 9", "2.5"])}; u += 0.37) { if (s > 4) break; s += u; } h.set(i, j, s); })`;
  }
}

export const randomSweep = (seed: number) => new SweepWriter(seed).write(`${seed}`);
