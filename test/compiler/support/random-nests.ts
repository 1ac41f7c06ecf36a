// A seeded generator of loop nests over random layouts, as source text.
import { Choices } from "./seeded-choices";

const DTYPES = [
  "float64",
  "float64",
  "float64",
  "float32",
  "int32",
  "uint32",
  "int16",
  "uint16",
  "int8",
  "uint8",
  "uint8",
  "bool",
];
const CONSTANTS = [
  "0",
  "-0",
  "1",
  "2",
  "3",
  "-1",
  "7",
  "0.5",
  "-2.5",
  "255",
  "256",
  "65537",
  "2147483648",
  "1e300",
  "NaN",
  "Infinity",
];
const INTEGER_CONSTANTS = ["0", "1", "2", "3", "-1", "5", "127", "200", "-130", "40000"];

export const PRELUDE = `
import * as hp from "hpts";
import { at, overall } from "hpts";
import type { DistArray } from "hpts";
import { opaque, probe, seeded } from "./probe.js";
const p = new hp.Procs2();
const twice = (run: () => void) => { run(); run(); };
const square = (v: number) => v * v;
function clamp(v: number, low: number, high = 4): number { if (v < low) return low; if (v > high) return high; return v; }
`;

interface Dimension {
  sequential: boolean;
  extent: number;
  ghosts: number;
  /** The loop variable. */
  name: string;
}

class NestWriter extends Choices {
  private readonly dimensions: Dimension[] = [];
  private readonly dtypes: Record<string, string> = {};
  private numbers: string[] = [];
  private mutables: string[] = [];
  private jumps: string[] = [];
  private names = 0;
  /** A tame nest is one that a vectoriser should take: it writes one array, elementwise, and reads others. */
  private readonly tame: boolean;
  private readonly integral: boolean;
  /** Whether the body calls code that the compiler cannot see. */
  private readonly open: boolean;

  constructor(seed: number) {
    super(seed);
    this.tame = this.chance(0.65);
    this.integral = this.chance(0.3);
    this.open = this.chance(0.15);
  }

  write(name: string): string {
    const rank = this.pick([1, 2, 2, 2, 3]),
      axes = this.chance(0.5) ? [0, 1] : [1, 0];
    const ranges = Array.from(
      { length: rank },
      (_, d) => `x${d} = ${this.range(d, rank, this.chance(0.7) ? axes.pop() : undefined)}`,
    );
    const arrays = this.arrays(),
      signature = `[${this.dimensions.map(() => "any").join(", ")}]`;
    const typed = Object.entries(this.dtypes).map(([array, dtype]) => `${array}: DistArray<${signature}, "${dtype}">`);
    return `
probe("${name}", () => {
  const ${ranges.join(", ")};
  ${arrays}
  let total = ${this.pick(["0", "-0", "0.1"])}, flag = false;
  const params = { gain: ${this.pick(CONSTANTS)} }, table = [1.5, -2, 0, 7], grid = [[1, 2, 3], [4, 5]];
  function run(${typed.join(", ")}, real: number, whole: number, radius: number): void {
${this.nest()}
  }
  return [() => twice(() => run(a, b, c, ${this.pick(CONSTANTS)}, ${this.pick(["0", "1", "2", "3", this.tame ? "1" : "-1", this.tame ? "2" : "0.5"])}, ${this.below(2)})), () => [...stores, total, flag]];
});`;
  }

  private range(d: number, rank: number, axis: number | undefined): string {
    const extent =
      d === rank - 1 && this.chance(0.5)
        ? 10 + this.below(90)
        : this.below(rank === 3 ? 7 : 10) + (this.tame ? this.below(6) : 0);
    const format =
      axis === undefined
        ? "sequential"
        : this.pick(["ghosts", "ghosts", "ghosts", "block", "cyclic", "blockCyclic", "irregular", "sub"]);
    const ghosts = format === "ghosts" ? 1 + this.below(2) : 0,
      dim = `p.dim(${axis})`;
    this.dimensions.push({ sequential: axis === undefined, extent, ghosts, name: "ijk"[d] });
    const step = this.pick([1, 2, 3, -1, -2]),
      span = Math.abs(step) * Math.max(extent - 1, 0);
    const parent = this.pick([
      `BlockRange(${span + 3}, ${dim})`,
      `CyclicRange(${span + 3}, ${dim})`,
      `BlockCyclicRange(${span + 3}, ${dim}, 3)`,
    ]);
    return {
      sequential: `new hp.CollapsedRange(${extent})`,
      ghosts: `new hp.ExtBlockRange(${extent}, ${dim}, ${ghosts})`,
      block: `new hp.BlockRange(${extent}, ${dim})`,
      cyclic: `new hp.CyclicRange(${extent}, ${dim})`,
      blockCyclic: `new hp.BlockCyclicRange(${extent}, ${dim}, ${this.pick([1, 2, 5, 17])})`,
      irregular: `new hp.IrregRange(Array.from({ length: ${dim}.size() }, (_, k) => (k === ${dim}.size() - 1 ? ${extent} - k * Math.floor(${extent} / 4) : Math.floor(${extent} / 4))), ${dim})`,
      sub: `new hp.${parent}.sub(${extent === 0 ? "1, 0" : step > 0 ? `1, ${1 + span}, ${step}` : `${1 + span}, 1, ${step}`})`,
    }[format]!;
  }

  /** Separate arrays, one array under two names, or shifted, reversed and strided views of one. */
  private arrays(): string {
    const choices = !this.integral
        ? DTYPES
        : this.chance(0.3)
          ? ["uint8", "bool"]
          : DTYPES.filter(dtype => !dtype.startsWith("float")),
      usual = this.pick(choices);
    for (const array of ["a", "b", "c"]) this.dtypes[array] = this.chance(0.5) ? usual : this.pick(choices);
    const dims = this.dimensions.map((_, d) => `x${d}`),
      awkward = this.pick([0, 0.05, 0.3]);
    const make = (array: string, shape = dims) =>
      `seeded(hp.zeros([${shape.join(", ")}], { dtype: "${this.dtypes[array]}", on: p }), ${this.below(1000)}, ${awkward})`;
    const d = this.dimensions.findLastIndex(dimension => dimension.sequential),
      sharing = this.chance(this.tame ? 0.15 : 0.5);
    if (!sharing) return `const a = ${make("a")}, b = ${make("b")}, c = ${make("c")}, stores = [a, b, c];`;
    this.dtypes.b = this.dtypes.a;
    if (d < 0 || this.chance(0.3)) return `const a = ${make("a")}, b = a, c = ${make("c")}, stores = [a, c];`;
    const { extent } = this.dimensions[d];
    const view = () => {
      const from = this.below(3),
        triplet = this.pick([
          `${from}, ${from + extent - 1}`,
          `${extent + 2}, ${2 * extent + 1}`,
          `${from + extent - 1}, ${from}, -1`,
          `0, ${2 * extent - 1}, 2`,
        ]);
      return `whole.section(${dims.map((_, other) => (other === d ? `[${triplet}]` : '":"')).join(", ")})`;
    };
    return `const whole = ${make("a", dims.with(d, `${2 * extent + 3}`))}, a = ${view()}, b = ${view()}, c = ${make("c")}, stores = [whole, c];`;
  }

  private nest(): string {
    const order = this.dimensions.toSorted((x, y) => Number(x.sequential) - Number(y.sequential));
    if (this.chance(0.15) && !order.some(dimension => dimension.sequential)) order.reverse();
    const open: string[] = [],
      close: string[] = [];
    if (order[0].sequential) {
      open.push("overall(p.dim(0), () => {");
      close.push("});");
    }
    for (const dimension of order) {
      const { name, sequential, extent } = dimension,
        [first, last, step] = this.triplet(extent),
        x = `x${this.dimensions.indexOf(dimension)}`;
      const header =
        first === "0" && last === `${extent - 1}` && step === 1
          ? x
          : `${x}.for(${first}, ${last}${step === 1 ? "" : `, ${step}`})`;
      const single = !sequential && extent > 0 && open.length > 0 && this.chance(0.08);
      open.push(
        sequential
          ? `for (let ${name} = ${first}; ${name} ${step > 0 ? "<=" : ">="} ${last}; ${name} ${step > 0 ? "+" : "-"}= ${Math.abs(step)}) {`
          : single
            ? `at(${x}, ${this.pick([`${this.below(extent)}`, `${this.numbers[0] ?? 0} % ${extent}`])}, ${name} => {`
            : this.chance(0.5)
              ? `overall(${header}, ${name} => {`
              : `${header}.overall(${name} => {`,
      );
      close.unshift(sequential ? "}" : "});");
      this.jumps = sequential ? (this.tame ? ["continue"] : ["continue", "break", "return"]) : ["return"];
      this.numbers.push(sequential ? name : `${name}.index`);
    }
    const { name, sequential } = this.pick(order),
      call = this.open ? [`total += opaque(${name})${sequential ? "" : ".index"};`] : [];
    return [...open, ...call, this.statements(2 + this.below(3), 2), this.store(), ...close].join("\n");
  }

  private triplet(extent: number): [string, string, number] {
    const outer = this.numbers.length > 0 && this.chance(0.25) ? this.pick(this.numbers) : undefined;
    const margin = this.chance(0.6) ? Math.min(2, extent) : 0,
      low = outer ? this.pick([`${margin} + (${outer} + whole) % 2`, `Math.max(${margin}, ${outer})`]) : `${margin}`;
    const high = `${extent - 1 - margin + (!this.tame && outer && this.chance(0.1) ? 3 : 0)}`,
      step = this.chance(this.tame ? 0.9 : 0.5) ? 1 : this.pick([2, 3, -1, -2]);
    return step > 0 ? [low, high, step] : [high, low, step];
  }

  private statements(count: number, depth: number): string {
    const { numbers, mutables } = this;
    const text = Array.from({ length: count }, () => this.statement(depth)).join("\n");
    this.numbers = numbers;
    this.mutables = mutables;
    return text;
  }

  private statement(depth: number): string {
    const name = `v${this.names++}`,
      kind = this.pick([
        "const",
        "let",
        "assign",
        "assign",
        "store",
        ...(depth > 0 ? ["if", "if", "jump", "for", "while", "reduce", "reduce"] : []),
        "capture",
      ]);
    const inLoop = (body: () => string) => {
      const { jumps, numbers } = this;
      this.jumps = ["break", "continue", ...jumps.filter(jump => jump === "return" && !this.tame)];
      this.numbers = [...numbers, name];
      const text = body();
      this.jumps = jumps;
      this.numbers = numbers;
      return text;
    };
    const block = () => `{\n${this.statements(1 + this.below(2), depth - 1)}\n}`;
    if (kind === "const" || kind === "let" || (kind === "assign" && this.mutables.length === 0)) {
      const text = `${kind === "const" ? "const" : "let"} ${name}: number = ${this.number(2)};`;
      this.numbers = [...this.numbers, name];
      if (kind !== "const") this.mutables = [...this.mutables, name];
      return text;
    }
    if (kind === "assign")
      return `${this.pick(this.mutables)} ${this.pick(["=", "+=", "*=", "-="])} ${this.number(2)};`;
    if (kind === "if") return `if (${this.condition(1)}) ${block()}${this.chance(0.5) ? ` else ${block()}` : ""}`;
    if (kind === "jump") return `if (${this.condition(1)}) ${this.pick(this.jumps)};`;
    if (kind === "for")
      return inLoop(
        () =>
          `for (let ${name} = ${this.pick(["0", "-radius", "-1"])}; ${name} < ${this.pick(["whole", "2", "11", "whole / 2"])}; ${name}++) ${block()}`,
      );
    if (kind === "while")
      return `let ${name} = 0;\n${inLoop(() => `while (${name}++ < 4 && ${this.condition(1)}) ${block()}`)}`;
    if (kind === "reduce") return this.reduction(name);
    if (kind === "capture" && this.chance(this.tame ? 0.4 : 1)) {
      return this.pick([
        `total += ${this.number(1)};`,
        `total = Math.max(total, ${this.number(1)});`,
        `flag ||= ${this.condition(1)};`,
        `{ const seen = ${this.number(1)}; if (seen > total) total = seen; }`,
      ]);
    }
    return this.store();
  }

  /** A sum over a window of shifts, or along a sequential dimension. */
  private reduction(name: string): string {
    const d = this.below(this.dimensions.length),
      { sequential, extent, ghosts, name: own } = this.dimensions[d],
      counter = `${name}k`;
    const subscript = sequential ? counter : ghosts > 0 ? `${own}.plus(${counter})` : own;
    const head = sequential
      ? `let ${counter} = 0; ${counter} < ${extent}; ${counter}++`
      : `let ${counter} = -radius; ${counter} <= radius; ${counter}++`;
    const load = (array: string) =>
      this.asNumber(array, `${array}.at(${this.subscripts(false).with(d, subscript).join(", ")})`);
    const text = `let ${name} = 0;\nfor (${head}) ${name} += ${load("b")} * ${this.pick([load("c"), `table[${counter} + 1]`, counter])};`;
    this.numbers = [...this.numbers, name];
    return text;
  }

  private subscripts(shifted: boolean): string[] {
    return this.dimensions.map(({ name, sequential, ghosts }) => {
      if (!shifted || this.chance(0.4)) return name;
      const datum = this.asNumber("c", `c.at(${this.subscripts(false).join(", ")})`);
      if (sequential)
        return this.pick([
          `${name} - 1`,
          `${name} + 1`,
          `${name} + 2`,
          "0",
          ...(this.tame ? [] : ["whole", `2 * ${name}`, `${datum} & 3`, datum]),
        ]);
      const most = ghosts + (!this.tame && this.chance(0.05) ? 1 : 0);
      return most === 0
        ? name
        : `${name}.${this.pick(["plus", "minus"])}(${this.pick([`${1 + this.below(most)}`, `${1 + this.below(most)}`, "radius", this.tame ? "1" : "whole"])})`;
    });
  }

  private store(): string {
    const array = this.tame ? "a" : this.pick(["a", "b", "c"]);
    return `${array}.set(${this.subscripts(!this.tame && this.chance(0.3)).join(", ")}, ${this.dtypes[array] === "bool" ? this.condition(2) : this.number(3)});`;
  }

  private asNumber = (array: string, load: string) => (this.dtypes[array] === "bool" ? `(${load} ? 1 : 0)` : load);

  private number(depth: number): string {
    if (depth === 0 || this.chance(0.15)) {
      const array = this.pick(["a", "b", "b", "c"]);
      if (this.chance(0.55))
        return this.asNumber(array, `${array}.at(${this.subscripts(array !== "a" || !this.tame).join(", ")})`);
      if (this.chance(0.5)) return this.pick(this.numbers);
      return `(${this.pick(this.integral ? INTEGER_CONSTANTS : [...CONSTANTS, "real", "whole", "params.gain", "table[2]"])})`;
    }
    const x = () => this.number(depth - 1);
    const common = [
      () => `(${x()} ${this.pick(["+", "-", "*"])} ${x()})`,
      () => `(${x()} + ${x()})`,
      () => `(${this.condition(depth - 1)} ? ${x()} : ${x()})`,
      () => `(-${x()})`,
      () => `Math.${this.pick(["min", "max"])}(${x()}, ${x()})`,
      () => `Math.abs(${x()})`,
      () => `clamp(${x()}, -3)`,
    ];
    const floats = [
      () => `(${x()} / ${x()})`,
      () => `Math.${this.pick(["sqrt", "floor", "ceil", "trunc", "round", "fround", "sign"])}(${x()})`,
      () => `square(${x()})`,
      () => `(${x()} ** 2)`,
      () => `(${x()} || ${x()})`,
    ];
    const bits = [
      () => `(${x()} ${this.pick(["&", "|", "^"])} ${x()})`,
      () => `(${x()} ${this.pick(["<<", ">>", ">>>"])} ${this.pick([0, 1, 3, 9, 17, 33])})`,
      () => `(~${x()})`,
      () => `Math.imul(${x()}, ${x()})`,
      () => `(${x()} % 4)`,
    ];
    const scalars = [
      () => `(${x()} ${this.pick(["%", "%", "**", "<<", ">>>", ">>"])} ${x()})`,
      () => `Math.${this.pick(["sin", "cos", "exp", "log", "tanh", "cbrt", "clz32"])}(${x()})`,
      () => `Math.${this.pick(["atan2", "hypot"])}(${x()}, ${x()})`,
      () => `(table[${x()}] * 1)`,
      () => `(grid[(${x()}) & ${this.pick([1, 1, 3])}][${x()}] * 1)`,
    ];
    return this.pick([...common, ...(this.integral ? bits : floats), ...(this.tame ? [] : [...bits, ...scalars])])();
  }

  private condition(depth: number): string {
    if (depth > 0 && this.chance(0.3))
      return this.pick([
        () => `(${this.condition(depth - 1)} ${this.pick(["&&", "||", "==="])} ${this.condition(depth - 1)})`,
        () => `(!${this.condition(depth - 1)})`,
        () => `(!${this.number(depth)})`,
      ])();
    // TypeScript can take a bare `<` for the start of type arguments.
    return `(${this.number(depth)} ${this.pick(["< +", "<=", ">", ">=", "===", "!=="])} ${this.number(Math.max(depth - 1, 0))})`;
  }
}

export const randomNest = (seed: number) => new NestWriter(seed).write(`${seed}`);
