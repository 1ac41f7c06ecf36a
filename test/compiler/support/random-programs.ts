// A seeded generator of loop bodies in ordinary TypeScript, as source text: objects, classes, callbacks, tables and their errors.
// Each runs twice, with something changed in between that a guard must notice.
import { Choices } from "./seeded-choices";

export const PROGRAM_PRELUDE = `
import * as L from "./library.js";
import { Burgers, Heavy, Kind, Lcg, Linear, SplitMix, Vec, WEIGHTS, calls, counted, ensure, firstAbove, minmod, scale, speed } from "./library.js";
const rows = new hp.ExtBlockRange(3, p.dim(0)), columns = new hp.ExtBlockRange(21, p.dim(1));
const field = (seed: number, dtype = "float64") => seeded(hp.zeros([rows, columns], { dtype }), seed, 0.03);
const everyCell = (body: any) => overall(rows, columns, body);
`;

/** What a body can capture, with the ways in which each may start. The first is the usual one. */
const WORLD: Record<string, string[]> = {
  a: ["field(1)", 'field(1, "float32")', 'field(1, "int32")'],
  b: ["field(2)", "field(2)", "a", 'field(2, "uint8")'],
  few: ["[b, field(3), field(4)]", "[a, b, a]"],
  many: ["Array.from({ length: 70 }, (_, k) => (k % 9 ? field(k) : few[1]))"],
  n: ["3", "2", "0", "2.5", "-1"],
  real: ["0.5", "NaN", "-0", "7", '"3"', "undefined", "null", "true"],
  options: [
    '{ mode: "up", dt: 0.1, on: true, inner: { gain: 2 } }',
    '{ mode: "down", on: false }',
    '{ mode: "up", get dt() { return n + 1; }, inner: null }',
  ],
  stats: ["{ max: -Infinity, count: 0, last: undefined }"],
  other: ["{ max: 1, count: 1 }", "stats", "Object.freeze({ max: 1, count: 1 })"],
  short: [
    "[1.5, -2, 0, 7]",
    "[1, 0, -1, 1]",
    "[1, null, 3]",
    '[1, "2", 3]',
    "[1, , 3]",
    "Object.assign([1, 2], { [-1]: 9 })",
    "[true, false]",
    "[]",
  ],
  long: [
    "Array.from({ length: 50 }, (_, k) => k / 4)",
    "Array.from({ length: 50 }, (_, k) => k % 5)",
    "short",
    "Array.from({ length: 50 }, (_, k) => (k % 7 ? k : undefined))",
  ],
  typed: [
    "Float64Array.from({ length: 40 }, (_, k) => k - 3.5)",
    "Int32Array.from({ length: 40 }, (_, k) => (k * 7) % 23)",
    "new Uint8ClampedArray(40)",
    "new Float32Array(3)",
    "a.local().data",
    "new Int8Array(0)",
  ],
  bins: [
    "new Int32Array(8)",
    "new Float64Array(40)",
    "new Uint8Array(4)",
    "typed",
    "typed.subarray(1)",
    "[0, 0, 0, 0]",
    "long",
  ],
  jagged: [
    "[[1, 2, 3], [4.5], [], [6, 7]]",
    "[typed.slice(0, 3), typed.slice(1, 5)]",
    "[short, long]",
    "Array.from({ length: 40 }, (_, k) => [k, -k])",
  ],
  bodies: [
    "[new Vec(1, 2), new Vec(3, -4)]",
    "Array.from({ length: 40 }, (_, k) => new Vec(k, 1 - k))",
    "Array.from({ length: 36 }, (_, k) => ({ x: k / 2, y: k % 3 }))",
    "Array(35).fill(new Vec(1, 1))",
  ],
  origin: ["new Vec(0.5, 2)", "new Heavy(1, 1)", "bodies[0]"],
  law: ["new Linear(2)", "new Burgers()"],
  laws: ["[new Linear(2), new Burgers(), new Linear(-1)]"],
  limiter: ["minmod", "Math.max", "(u, v) => u - v * real", "(u, v) => opaque(u)"],
  lcg: ["new Lcg(7)"],
  mix: ["new SplitMix(5n)"],
  counter: ["L.makeCounter(1)"],
  twin: ["L.makeCounter(1)", "counter"],
  sum: ["0", "0.1"],
  best: ["-Infinity", "undefined"],
};

type Sort = "number" | "vector" | "list" | "formula" | "location";

class ProgramWriter extends Choices {
  private scope: { name: string; sort: Sort; mutable: boolean }[] = [];
  private jumps = ["return"];
  private names = 0;
  private readonly used = new Set<string>(["a", "b"]);
  /** A plain program keeps to the usual start of everything, and so should nearly always compile. */
  private readonly plain = this.chance(0.4);

  write(name: string): string {
    const body = `(i, j) => {\n${this.statements(1 + this.below(3), 2, () => `a.set(i, j, ${this.number(2)});`)}\n}`;
    const nest = this.pick([
      `overall(rows, columns, ${body})`,
      `overall(rows, columns, ${body})`,
      `everyCell(${body})`,
    ]);
    const changed = this.pick([...this.used].filter(key => key !== "a"));
    const change = `${changed} = ${this.start(changed)}`;
    const starts = new Map<string, string>();
    const declare = (text: string) => {
      for (const key of Object.keys(WORLD).filter(
        word => new RegExp(`\\b${word}\\b(?!:)`).test(text) && !starts.has(word),
      )) {
        starts.set(key, this.start(key));
        declare(starts.get(key)!);
      }
    };
    declare(`${[...this.used].join()} ${change}`);
    const keys = Object.keys(WORLD).filter(key => starts.has(key));
    const results = keys.map(
      key =>
        ({ lcg: "lcg.state", counter: "counter.peek()", twin: "twin.peek()", typed: "Array.from(typed)" })[key] ?? key,
    );
    return `
probe("${name}", () => {
${keys.map(key => `let ${key}: any = ${starts.get(key)};`).join("\n")}
L.resetCalls();
const run = () => ${nest};
return [() => { run(); ${change}; run(); }, () => [${results.join(", ")}, calls]];
});`;
  }

  private start = (key: string) => (this.plain || this.chance(0.4) ? WORLD[key][0] : this.pick(WORLD[key]));
  private outer = (...keys: string[]) => {
    const key = this.pick(keys);
    this.used.add(key);
    return key;
  };

  private local(sort: Sort, mutable = false): string | undefined {
    const found = this.scope.filter(entry => entry.sort === sort && (entry.mutable || !mutable));
    return found.length === 0 ? undefined : this.pick(found).name;
  }

  private within(entries: [string, Sort][], write: () => string, jumps = this.jumps): string {
    const { scope, jumps: outer } = this;
    this.scope = [...scope, ...entries.map(([name, sort]) => ({ name, sort, mutable: false }))];
    this.jumps = jumps;
    const text = write();
    this.scope = scope;
    this.jumps = outer;
    return text;
  }

  private statements(count: number, depth: number, last = () => ""): string {
    return this.within([], () => [...Array.from({ length: count }, () => this.statement(depth)), last()].join("\n"));
  }

  private statement(depth: number): string {
    const name = `v${this.names++}`;
    const x = () => this.number(1);
    const block = () => `{\n${this.statements(1 + this.below(2), depth - 1)}\n}`;
    const loop = (head: string, sort: Sort) =>
      `${head} ${this.within([[name, sort]], block, ["break", "continue", "return"])}`;
    const declaration = () => {
      const sort = this.pick<Sort>(["number", "number", "vector", "vector", "list", "list", "formula", "location"]);
      const mutable = this.chance(0.5);
      const text = `${mutable ? "let" : "const"} ${name}: any = ${this[sort](2)};`;
      this.scope = [...this.scope, { name, sort, mutable }];
      return text;
    };
    const assignment = () => {
      const sort = this.pick<Sort>(["number", "number", "vector", "list", "formula"]);
      const target = this.local(sort, true);
      return target
        ? `${target} ${sort === "number" ? this.pick(["=", "+=", "??=", "||="]) : "="} ${this[sort](2)};`
        : declaration();
    };
    const pattern = () => {
      const text = this.either(
        () => `const { x: ${name}, z: ${name}z = ${x()} } = ${this.vector(2)};`,
        () => `const [${name}, ${name}z = 4] = ${this.list(2)};`,
      );
      this.scope = [
        ...this.scope,
        ...[name, `${name}z`].map(each => ({ name: each, sort: "number" as const, mutable: false })),
      ];
      return text;
    };
    const mutation = () => {
      const [vector, list] = [this.local("vector"), this.local("list")];
      if (vector && this.chance(0.5))
        return `${vector}.${this.pick(["x", "y", "norm"])} ${this.pick(["=", "+="])} ${x()};`;
      return list
        ? this.either(
            () => `${list}[${this.index()}] = ${x()};`,
            () => `${list}[${this.below(3)}] += ${x()};`,
            () => `${list}.fill(${x()});`,
            () => `${list}.push?.(${x()});`,
          )
        : declaration();
    };
    const effect = () =>
      this.either(
        () => `${this.outer("sum")} += ${x()};`,
        () => `{ const seen = ${x()}; if (!(seen <= ${this.outer("best")})) best = seen; }`,
        () => `${this.outer("stats", "other")}.max = Math.max(${this.outer("stats", "other")}.max, ${x()});`,
        () => `${this.outer("stats", "other")}.count++;`,
        () => `${this.outer("stats")}.last = ${x()};`,
        () => `${this.outer("bins")}[${this.index()}] ${this.pick(["+=", "="])} ${x()};`,
        () => `${this.outer("bins")}[${this.below(3)}] = ${x()};`,
        () => `${this.outer("bodies")}[${this.index()}].y += ${x()};`,
        () => `${this.outer("jagged")}[j.index & 1][0] = ${x()};`,
        () => `${this.outer("origin")}.x = ${x()};`,
        () => `${this.array()}.set(i, j, ${x()});`,
      );
    const failure = () =>
      this.either(
        () =>
          `if (${x()} > 9.5) throw new Error(\`too large at \${i}, \${j.index}: \${${this.local("number") ?? 0}} \${JSON.stringify(${this.local("vector") ?? this.local("list") ?? 0})}\`);`,
        () => `ensure(!(${x()} < -9.8), "low: " + ${x()});`,
      );
    const simple = [
      declaration,
      declaration,
      declaration,
      assignment,
      assignment,
      pattern,
      mutation,
      effect,
      effect,
      failure,
    ];
    return this.either(
      ...simple,
      ...(depth === 0
        ? []
        : [
            () => `if (${this.condition()}) ${block()}${this.chance(0.5) ? ` else ${block()}` : ""}`,
            () => `if (${this.condition()}) ${this.pick(this.jumps)};`,
            () =>
              loop(
                `for (let ${name} = 0; ${name} < ${this.either(
                  () => "3",
                  () => "12",
                  () => this.outer("n"),
                  () => `${this.outer("short", "few")}.length`,
                  () => "j.index % 4",
                )}; ${name}++)`,
                "number",
              ),
            () =>
              loop(
                `for (const ${name} of ${this.either(
                  () => `[...${this.list(1)}]`,
                  () => this.outer("short", "long", "typed"),
                )})`,
                "number",
              ),
            () => loop(`for (const ${name} of ${this.outer("bodies")})`, "vector"),
            () => `let ${name} = 0;\n${loop(`while (${name}++ < 3 && ${this.condition()})`, "number")}`,
            () =>
              `switch (${this.index()}) { case 0: ${block()} case Kind.Air: ${block()} break; default: ${block()} }`,
          ]),
    );
  }

  private index = (): string =>
    this.either(
      () => "j.index",
      () => "j.index % 3",
      () => "j.index - 1",
      () => "i.index",
      () => `(${this.number(0)} & 3)`,
      () => this.number(0),
    );

  private location(): string {
    return (
      this.local("location") ??
      this.either(
        () => "j",
        () => "j.plus(1)",
        () => "j.minus(1)",
        () => `(${this.condition()} ? j : j.plus(1))`,
        () => `j.plus(${this.outer("short")}[${this.pick(["2", "j.index % 3"])}])`,
      )
    );
  }

  private array = (): string =>
    this.either(
      () => "b",
      () => "b",
      () => "a",
      () => `${this.outer("few")}[${this.pick(["1", "j.index % 3", this.local("number") ?? "0"])}]`,
      () => `${this.outer("many")}[${this.pick(["j.index", "3 * j.index + i.index"])}]`,
      () => `(j.index % 2 ? a : b)`,
    );

  private formula(depth: number): string {
    const name = `u${this.names++}`;
    const made = () => `((${name}: any) => ${this.within([[name, "number"]], () => this.number(Math.min(depth, 1)))})`;
    return (
      (this.chance(0.4) && this.local("formula")) ||
      this.either(
        made,
        made,
        () => "Math.abs",
        () => "counted",
        () => `L.compose(${made()}, Math.floor)`,
        () => `(${this.condition()} ? ${made()} : Math.sqrt)`,
      )
    );
  }

  private vector(depth: number): string {
    const x = () => this.number(Math.max(depth - 1, 0));
    const leaves = [
      () => `({ x: ${x()}, y: ${x()} })`,
      () => `new ${this.pick(["Vec", "Vec", "Heavy"])}(${x()})`,
      () => this.outer("origin"),
      () => `${this.outer("bodies")}[${this.pick(["1", "j.index % 2", "j.index"])}]`,
    ];
    const inner = () => this.vector(depth - 1);
    return (
      (this.chance(0.4) && this.local("vector")) ||
      this.either(
        ...leaves,
        ...(depth === 0
          ? []
          : [
              () => `Vec.of(${inner()}).plus(${inner()})`,
              () => `${this.outer("origin")}.plus(${inner()})`,
              () =>
                `({ ...${this.either(
                  () => this.outer("origin"),
                  () => `{ x: 1, y: ${x()} }`,
                )}, y: ${x()} })`,
              () => `(${this.condition()} ? ${inner()} : ${inner()})`,
              () => `${this.list(0)}.reduce((v: any, e: any) => v.plus({ x: e, y: 1 }), Vec.ZERO)`,
            ]),
      )
    );
  }

  private list(depth: number): string {
    const x = () => this.number(Math.max(depth - 1, 0));
    const leaves = [
      () => `[${x()}, ${x()}, ${x()}]`,
      () => `new ${this.pick(["Float64Array", "Float32Array", "Int16Array"])}(${this.pick([3, 12, 40])})`,
      () => `new Array(${this.pick([4, 40])}).fill(1)`,
      () => "WEIGHTS.slice()",
    ];
    return (
      (this.chance(0.5) && this.local("list")) ||
      this.either(
        ...leaves,
        ...(depth === 0
          ? []
          : [
              () => `${this.list(depth - 1)}.map(${this.formula(depth - 1)})`,
              () =>
                `Array.from({ length: ${this.either(
                  () => "3",
                  () => this.outer("n"),
                )} }, (_, k) => k * ${x()})`,
              () => `[...${this.outer("short")}, ${x()}]`,
              () => `Uint8Array.from(${this.list(depth - 1)})`,
              () => `${this.outer("few")}.map((f: any) => f.at(i, j))`,
            ]),
      )
    );
  }

  private number(depth: number): string {
    const leaves = [
      () => `b.at(i, ${this.pick(["j", "j", "j.plus(1)"])})`,
      () => "b.at(i.minus(1), j)",
      () => "a.at(i, j)",
      () => "j.index",
      () => this.pick(["1", "2", "0.5", "(-3)", "L.GAMMA", "WEIGHTS[1]", "Kind.Water", "calls"]),
      () => this.outer("real", "n", "sum"),
      () => `${this.outer("short", "typed", "bins", "long")}[${this.pick(["0", "2", "j.index"])}]`,
    ];
    if (depth === 0 || this.chance(0.1)) return (this.chance(0.4) && this.local("number")) || this.either(...leaves);
    const x = () => this.number(depth - 1);
    return this.either(
      ...leaves.slice(0, 2),
      ...Array(4).fill(() => `(${x()} ${this.pick(["+", "-", "*", "/"])} ${x()})`),
      () => `(${x()} ${this.pick(["??", "||", "&&", "|", "%"])} ${x()})`,
      () => `(${this.condition()} ? ${x()} : ${x()})`,
      () => `${this.array()}.at(i, ${this.location()})`,
      () => `${this.outer("short", "long", "typed", "bins")}[${this.index()}]`,
      () =>
        `${this.outer("jagged")}[${this.pick(["i.index % 2", "j.index % 2", "j.index"])}]${this.pick(["", "?."])}[${this.index()}]`,
      () => `${this.vector(depth - 1)}.${this.pick(["x", "y", "norm"])}`,
      () => `Vec.dot(${this.vector(depth - 1)}, ${this.vector(depth - 1)})`,
      () => `${this.list(depth - 1)}[${this.either(() => "1", this.index)}]`,
      () =>
        this.either(
          () => `${this.list(depth - 1)}.reduce((s: any, e: any) => s + e, ${x()})`,
          () => `L.total(...${this.list(depth - 1)})`,
          () => `Math.max(...${this.list(depth - 1)})`,
          () => `${this.list(depth - 1)}.${this.pick(["findIndex", "find"])}((e: any) => e > ${x()})`,
          () =>
            `(firstAbove(${this.either(
              () => this.list(0),
              () => this.outer("typed", "long"),
            )}, ${x()})?.${this.pick(["at", "value"])} ?? -1)`,
        ),
      () => `${this.formula(depth - 1)}(${x()})`,
      () =>
        this.either(
          () => `${this.outer("limiter")}(${x()}, ${x()})`,
          () => `${this.outer("law")}.twice(${x()})`,
          () => `${this.outer("laws")}[j.index % 3].flux(${x()})`,
          () =>
            `scale(${x()}${this.either(
              () => "",
              () => `, ${x()}`,
              () => `, undefined, { offset: ${x()} }`,
            )})`,
          () => `speed(${this.index()})`,
          () => `L.power(${x()}, 3)`,
        ),
      () =>
        this.either(
          () => `(${this.outer("options")}.dt ?? 0.2)`,
          () => `${this.outer("options")}.inner?.gain`,
          () => `${this.outer("stats", "other")}.count`,
          () => `${this.outer("lcg", "mix", "counter")}.next()`,
          () => `${this.outer("twin")}.peek()`,
          () =>
            `Number(BigInt.as${this.pick(["Int", "Uint"])}N(${this.pick([7, 46, 64])}, BigInt(${this.index()}) * -0x5deece66d1234567n))`,
          () => `hp.${this.pick(["random", "randomNormal"])}(7, ${this.index()})`,
        ),
    );
  }

  private condition(): string {
    const x = () => this.number(0);
    return this.either(
      ...Array(4).fill(() => `${x()} ${this.pick(["<", ">=", "===", "!==", "=="])} ${x()}`),
      () => `${x()} ${this.pick(["=== undefined", "!= null"])}`,
      () => `Number.${this.pick(["isFinite", "isNaN", "isInteger"])}(${x()})`,
      () => `typeof ${x()} === "number"`,
      () => `${this.outer("options")}.${this.pick(['mode === "up"', "on"])}`,
      () => `${this.local("vector") ?? this.outer("origin")} instanceof Vec`,
      () => `${this.local("list") ?? "WEIGHTS"}.${this.pick(["some", "every"])}((e: any) => e > ${x()})`,
    );
  }
}

export const randomProgram = (seed: number) => new ProgramWriter(seed).write(`${seed}`);
