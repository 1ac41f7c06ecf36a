// Which functions the transformer describes, and what their descriptions and links do.
import path from "node:path";
import ts from "typescript";
import { REGISTRY } from "../../runtime/compiled/description";
import { attachPlugin } from "../../transformer/hosts/attach";
import { ROOT, project } from "../support/programs";

const LOOP = `import { CollapsedRange, overall, zeros } from "hpts";
  const x = new CollapsedRange(4), a = zeros([x]);`;

/** The JavaScript for each file, by its name without an extension. */
function emitted(
  files: Record<string, string>,
  options: ts.CompilerOptions = {},
  compiler = ts,
): Record<string, string> {
  const cwd = project({ ...files, "package.json": "{}" });
  const program = ts.createProgram(
    Object.keys(files).map(file => path.join(cwd, file)),
    {
      target: ts.ScriptTarget.ES2022,
      module: ts.ModuleKind.CommonJS,
      lib: ["lib.es2022.d.ts"],
      types: [],
      strict: true,
      paths: { hpts: [path.join(ROOT, "types/index.d.ts")] },
      ...options,
    },
  );
  const outputs: Record<string, string> = {};
  attachPlugin(compiler, program).emit(undefined, (file, text) => (outputs[path.basename(file, ".js")] = text));
  return outputs;
}

/** Runs a module that imports nothing, with a registry of its own. */
function load(code: string) {
  const exports = Object.create(null);
  const global = { Symbol, WeakMap, Object };
  new Function("exports", "globalThis", code)(exports, global);
  const describedOf = (value: unknown) => global[Symbol.for(REGISTRY)]?.get(value);
  return { exports, describedOf, codeOf: (value: unknown) => JSON.parse(describedOf(value).describe().text).code };
}

/** A library, all of whose exports are described. */
const library = (source: string, options: ts.CompilerOptions = {}) =>
  load(emitted({ "library.ts": source }, { declaration: true, ...options }).library);

const describedNames = (code: string): string[] =>
  [...code.matchAll(/^ {4}return \{ version.*?"code":\{"name":"(.*?)"/gm)].map(match => match[1]).sort();

/** The first term or command of a kind. */
function find(tree: unknown, kind: string) {
  if (Array.isArray(tree) && tree[0] === kind) return tree;
  const parts = typeof tree === "object" && tree !== null ? Object.values(tree) : [];
  return parts.map(part => find(part, kind)).find(found => found !== undefined);
}

describe("only what a loop can reach is described", () => {
  test("by name, through other functions, and in a file that knows nothing of hpts", () => {
    const { physics, report } = emitted({
      "physics.ts": `const square = (v: number) => v * v;
        export function energy(v: number) { return square(v) / 2; }
        export function unused(v: number) { return v + 1; }`,
      "report.ts": "export const show = (v: number) => v.toFixed(2);",
      "app.ts": `${LOOP} import { energy } from "./physics"; import { show } from "./report";
        overall(x, i => a.set(i, energy(i.index))); show(1);`,
    });
    expect(describedNames(physics)).toEqual(["energy", "square"]);
    expect(physics).not.toContain("require(");
    expect(report).toBe(emitted({ "report.ts": "export const show = (v: number) => v.toFixed(2);" }).report);
  });

  test("by a member's name, in every subclass", () => {
    const { app } = emitted({
      "app.ts": `${LOOP} abstract class Law { abstract flux(u: number): number; label() { return 1; } }
        class Linear extends Law { flux(u: number) { return u * this.speed; } get speed() { return 2; } }
        class Burgers extends Law { flux(u: number) { return u * u; } }
        for (const law of [new Linear(), new Burgers()] as Law[]) overall(x, i => a.set(i, law.flux(1)));`,
    });
    expect(describedNames(app)).toEqual(["flux", "flux", "speed"]);
  });

  test("by kind, for a callback", () => {
    const { app } = emitted({
      "app.ts": `${LOOP} function apply(f: (v: number) => number) { overall(x, i => a.set(i, f(a.at(i)))); }
        const twice = (v: number) => 2 * v, onlyCalled = (v: number) => v, mapped = (v: number) => v;
        const text = (v: number) => "#" + v, binary = (v: number, w: number) => v + w;
        apply(twice); onlyCalled(1); [1].map(mapped); export const others = [text, binary];`,
    });
    expect(describedNames(app)).toEqual(["twice"]);
  });

  test("by the declarations of a package that has loops of its own", () => {
    const { app } = emitted({
      "solver.d.ts": `import type { Range } from "hpts";
        export declare function solve(x: Range, law: { flux(u: number): number }, start: (at: number) => number): void;`,
      "app.ts": `import { solve } from "./solver";
        class Law { flux(u: number) { return u; } other(u: number) { return u; } }
        const start = (at: number) => at;
        solve(undefined!, new Law(), start);`,
    });
    expect(describedNames(app)).toEqual(["flux", "start"]);
  });

  test("by being exported from a library, unless it is asynchronous or gives text", () => {
    const { exports, describedOf } = library(`export const scale = (by: number) => (v: number) => by * v;
      export const label = (v: number) => "#" + v;
      export async function later() { return 1; }`);
    const { scale, label, later } = exports;
    expect([scale, scale(2), label, later].map(each => describedOf(each) !== undefined)).toEqual([
      true,
      true,
      false,
      false,
    ]);
  });
});

test("functions keep their names, and each closure has its own links", () => {
  const { exports, describedOf, codeOf } = library(`export const counter = (count: number) => {
      const next = () => // goes on
        ++count;
      return next;
    };`);
  const [first, second] = [exports.counter(1), exports.counter(10)];
  const [, , read, write] = find(codeOf(first), "outer");
  describedOf(first).links(write, 5);
  expect([exports.counter.name, first.name, first(), describedOf(second).links(read)]).toEqual([
    "counter",
    "next",
    6,
    10,
  ]);
  expect(describedOf(first).describe).toBe(describedOf(second).describe);
});

test.each(["ES2022", "ES2020"])("links reach private members and throw as written, for %s", target => {
  const { exports, describedOf, codeOf } = library(
    `export class Spring {
      #rest = 1;
      #stretch(length: number) { return length - this.#rest; }
      force(length: number) {
        if (length < 0) throw new RangeError(length + " is below " + this.#rest);
        return this.#stretch(length);
      }
    }`,
    { target: ts.ScriptTarget[target] },
  );
  const spring = new exports.Spring();
  const force = codeOf(spring.force);
  const stretch = describedOf(spring.force).links(find(force, "private")[4], spring);
  const [, , , , read, write] = find(codeOf(stretch), "private");
  describedOf(stretch).links(write, spring, 3);
  expect([describedOf(stretch).links(read, spring), spring.force(5)]).toEqual([3, 2]);
  const [, , link, uses] = find(force, "throw");
  expect(uses).toEqual([["this"], ["local", 0]]);
  expect(() => describedOf(spring.force).links(link, [spring, -1])).toThrow("-1 is below 3");
});

test.each(["ES2022", "ES2020"])("a default export's class needs no name, for %s", target => {
  const source = "export default class { twice(n: number) { return 2 * n; } }";
  const { exports, codeOf } = library(source, { target: ts.ScriptTarget[target] });
  const made = new exports.default();
  expect([made.twice(2), codeOf(made.twice).name]).toEqual([4, "twice"]);
});

test.each([
  [true, ["do", "define", "define", "define"]],
  [false, ["do", "do", "do"]],
])("with useDefineForClassFields %s, fields follow the call of super", (useDefineForClassFields, kinds) => {
  const { exports, codeOf } = library(
    `export class Base {}
    export class Point extends Base { y = 2; z?: number; constructor(readonly x: number) { super(); } }`,
    { useDefineForClassFields },
  );
  expect(codeOf(exports.Point).body.map(command => command[0])).toEqual(kinds);
});

test("what has no description is unknown at its own spot, and chains keep their extent", () => {
  const { exports, codeOf } = library(`export function pick(o?: { p: { q: number } }) {
      if (o === null) try {} finally {}
      return o?.p.q;
    }`);
  const [guard, result] = codeOf(exports.pick).body;
  expect(guard[3]).toEqual([["do", 2, ["unknown", 2, "a try statement"]]]);
  expect(result[2]).toEqual([
    "chain",
    ["get", 3, ["get", 3, ["optional", ["local", 0]], ["string", "p"]], ["string", "q"]],
  ]);
});

test("a program's own names do not disturb registration", () => {
  const { exports, describedOf } = library(`const Symbol = 1, WeakMap = 2, describe_1 = 4;
    export const shape = { area(v: number) { return v + describe_1; } };`);
  expect(describedOf(exports.shape.area)).toBeDefined();
});

test("a fault of the transformer's leaves one nest as written, and names its line", () => {
  const warn = jest.spyOn(console, "warn").mockImplementation(() => undefined);
  const failing = Object.create(ts, {
    isBigIntLiteral: {
      value(node: ts.Node) {
        if (ts.isBigIntLiteral(node)) throw new Error("a planted fault");
        return false;
      },
    },
  });
  const source = `${LOOP}\noverall(x, i => a.set(i, Number(1n)));\noverall(x, i => a.set(i, 2));`;
  const { app } = emitted({ "app.ts": source }, {}, failing);
  expect(app.match(/\.nest\(/g)).toHaveLength(1);
  expect(app).toContain("overall)(x, i => a.set(i, Number(1n)));");
  expect(warn.mock.calls).toEqual([[expect.stringMatching(/app\.ts:3 - warning: .*a planted fault/)]]);
  warn.mockRestore();
});
