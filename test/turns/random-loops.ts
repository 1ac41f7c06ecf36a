// Random time loops over the arrays that `support.ts` gives each case. None has an error.
import { Choices } from "../compiler/support/seeded-choices";

class LoopWriter extends Choices {
  private names = 0;

  /** From 0 to `limit - 1`. */
  index(limit: number): string {
    const moving = [
      `k % ${limit}`,
      `${limit - 1} - (k % ${limit})`,
      `(k * 7 + 3) % ${limit}`,
      `Math.min(k >> 1, ${limit - 1})`,
    ];
    return `(${this.chance(0.2) ? this.below(limit) : this.pick(moving)})`;
  }

  number(): string {
    return this.pick(["k", "0.5", "weight", "total / 64", "(isOdd ? 1 : -0.25)", `row.at(${this.index(40)}) / 8`]);
  }

  condition(): string {
    return this.pick(["k % 3 === 1", "isOdd", "k > 25", "weight > 0.5", "total < k", `row.at(${this.index(40)}) > 4`]);
  }

  nest(): string {
    const [to, from] = this.pick([
      ["u", "v"],
      ["v", "u"],
    ]);
    const first = this.index(10);
    const shift = () => this.pick(["", ".plus(1)", ".minus(1)"]);
    const near = () => `${from}.at(i${shift()}, j${shift()})`;
    const largest = `largest${this.names++}`;
    return this.either(
      () => `writeHalo(${from}, { mode: "${this.pick(["cyclic", "clamp"])}" });
        overall(x, y, (i, j) => ${to}.set(i, j, (${near()} + ${near()}) / 3 + ${this.number()}));`,
      () =>
        `writeHalo(${from}); overall(x.for(1 + ${first}, 11), y.for(1, 19, ${this.pick([1, 2])}), (i, j) => ${to}.set(i, j, ${near()} / 2 - ${this.number()}));`,
      () =>
        `overall(dealt.for(${this.index(40)}, 39), i => { for (let j = ${first}; j < ${this.index(41)}; j++) m.set(i, j, m.at(i, j) / 2 + row.at(j) / 4); });`,
      () =>
        `at(dealt, ${this.index(40)}, i => { let s = 0; for (let j = 0; j < ${this.index(41)}; j++) s += m.at(i, j); d.set(i, s / 40); });`,
      () => `at(x, ${this.index(13)}, i => at(y, ${this.index(21)}, j => ${to}.set(i, j, ${this.number()})));`,
      () => `overall(dealt, i => m.set(i, ${this.index(40)}, d.at(i) / 2 + ${this.number()}));`,
      () => `for (let j = ${first}; j < 40; j++) row.set(j, row.at(j) / 2 + 1);`,
      () => `let ${largest} = 0; overall(x, y, (i, j) => { ${largest} = Math.max(${largest}, ${from}.at(i, j)); });
        total = allReduce(${largest}, "max") / 4;`,
    );
  }

  collective(): string {
    const [first, last] = [this.index(20), `10 + ${this.index(30)}`];
    return this.either(
      () => `remap(row.section([${first}, ${last}]), m.section(${this.index(40)}, [${first}, ${last}]));`,
      () => `remap(m.section(${this.index(40)}, [${first}, ${last}]), row.section([${last}, ${first}, -1]));`,
      () => `remap(row, m.section(${this.index(40)}, ":"));`,
      () => `remap(d, m.section(":", ${this.index(40)}));`,
      () => `row.set(${this.index(40)}, broadcast(d.section(${this.index(40)})));`,
      () => `total = broadcast(u.section(${this.index(13)}, ${this.index(21)})) / 2;`,
      () => `total = (total + sum(d.section([${first}, ${last}]))) / 64;`,
      () => "copy(v, u);",
    );
  }

  statement(depth: number): string {
    const block = () => `{ ${this.statements(1 + this.below(2), depth + 1)} }`;
    if (depth < 2 && this.chance(0.25))
      return this.either(
        () => `if (${this.condition()}) ${block()}`,
        () => `if (${this.condition()}) ${block()} else ${block()}`,
        () => `for (let pass = 0; pass < 2; pass++) ${block()}`,
      );
    if (this.chance(0.45)) return this.nest();
    if (this.chance(0.6)) return this.collective();
    return this.either(
      () => `weight = (weight + ${this.number()}) % 1;`,
      () => "isOdd = !isOdd;",
      () => (depth === 0 ? "[u, v] = [v, u];" : "total /= 2;"),
      () => `if (k === ${25 + this.below(20)}) break;`,
      () => "if (k % 13 === 12) total = collect(row)[5];",
    );
  }

  statements(count: number, depth: number): string {
    return Array.from({ length: count }, () => this.statement(depth)).join("\n");
  }
}

export function randomLoop(seed: number): string {
  const writer = new LoopWriter(seed);
  return `let weight = 0.25, isOdd: boolean = ${seed} % 2 > 0;
    keep(() => [weight, isOdd]);
    for (let k = 0; k < STEPS; k++) {
      overall(dealt, i => d.set(i, d.at(i) / 2 + 1));
      ${writer.statements(3 + writer.below(4), 0)}
    }`;
}
