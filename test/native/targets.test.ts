// Each target against JavaScript, bit for bit.
import { HEAD, layOutArea } from "../../runtime/compiled/kernel-area";
import type { Native } from "../../runtime/compiled/toolchain";
import { openNative } from "../../runtime/native";
import { loadKoffi } from "../../runtime/koffi";
import { emitC } from "../../kernel/targets/c/module";
import { emitWasm } from "../../kernel/targets/wasm/module";
import { Sample } from "./programs";
import { SAMPLES } from "./samples";

const PAGES = 32;
const READ_AND_WRITE = 3;
const STENCILS = ["three points", "points far apart", "red points", "red points with far neighbours"];

const hasLanes = ({ program }: Sample): boolean => program.body.some(statement => "wide" in statement);

function expectAgreement(sample: Sample, heap: ArrayBuffer, run: () => number): void {
  const expected = sample.layOut(new ArrayBuffer(heap.byteLength));
  const { status, results } = sample.interpret(expected);
  const tables = sample.layOut(heap);
  expect(run()).toBe(status);
  expect([...new Float64Array(heap, 8 * layOutArea(sample.program).results, results.length)]).toEqual(results);
  const differences = tables.flatMap((table, position) => {
    const index = Array.from(table).findIndex((value, k) => !Object.is(value, expected[position][k]));
    return index < 0 ? [] : [{ position, index, found: `${table[index]}`, expected: `${expected[position][index]}` }];
  });
  expect(differences).toEqual([]);
}

/** Puts one edge of each table against a page that ends the process if it is touched. */
function runBesideGuards(native: Native, sample: Sample, edge: "start" | "end", run: (heap: number) => number): number {
  const page = 1 << 16;
  const protect = loadKoffi().load(null).func("mprotect", "int", ["uintptr_t", "size_t", "int"]);
  const heap = new ArrayBuffer((2 * sample.program.references.length + 4) * page);
  const base = native.addressOf(new Uint8Array(heap));
  const guards = [2 * page - (base % page)];
  sample.layOut(heap, bytes => {
    const before = guards.at(-1)!;
    guards.push(before + 2 * page);
    return edge === "start" ? before + page : before + 2 * page - bytes;
  });
  const allow = (rights: number): number[] => guards.map(guard => protect(base + guard, page, rights));
  expect(new Set(allow(0))).toEqual(new Set([0]));
  const status = run(base);
  allow(READ_AND_WRITE);
  // This also keeps the heap from being collected meanwhile.
  expect(new Float64Array(heap)[HEAD.simd]).toBe(1);
  return status;
}

function instantiate(sample: Sample): { heap: ArrayBuffer; run: () => number } {
  const memory = new WebAssembly.Memory({ initial: PAGES, maximum: PAGES });
  const imports = { hpts: { memory, remainder: (a: number, b: number) => a % b }, Math: Math as never };
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(emitWasm(sample.program)), imports);
  return { heap: memory.buffer, run: exports.run as () => number };
}

const SPACED = ["every second double", "every fourth single", "two of three bytes", "falling cells of three words"];

test.each(Object.keys(SAMPLES))("WebAssembly: %s", name => {
  const sample = SAMPLES[name]();
  const { heap, run } = instantiate(sample);
  expectAgreement(sample, heap, run);
});

test("WebAssembly: every second double, of a table that ends with the memory", () => {
  const sample = SAMPLES["every second double"]();
  const { heap, run } = instantiate(sample);
  let start = heap.byteLength;
  sample.layOut(heap, bytes => (start -= bytes));
  expect(run()).toBe(0);
  expect(new Float64Array(heap)[HEAD.simd]).toBe(1);
});

for (const compiler of ["gcc", "clang"]) {
  const native = openNative({ ...process.env, HPTS_CC: compiler });
  (typeof native === "string" ? describe.skip : describe).each([16, 32, 64])(`${compiler}, %d bytes`, vectorBytes => {
    // Scalar code is the same at the two larger widths.
    const names = Object.keys(SAMPLES).filter(name => vectorBytes !== 32 || hasLanes(SAMPLES[name]()));
    test.each(names)("%s", name => {
      if (typeof native === "string") throw new Error(native);
      const sample = SAMPLES[name]();
      const run = native.request(emitC(sample.program, vectorBytes)!, true).poll();
      if (typeof run !== "function") throw new Error(run);
      const heap = new ArrayBuffer(PAGES << 16);
      expectAgreement(sample, heap, () => run(native.addressOf(new Uint8Array(heap))));
    });

    test.each(["narrow loads", "masked stores to every dtype", "16-bit lanes", ...SPACED, ...STENCILS])(
      "%s stay within their arrays",
      name => {
        if (typeof native === "string") throw new Error(native);
        const sample = SAMPLES[name]();
        const run = native.request(emitC(sample.program, vectorBytes)!, true).poll() as (heap: number) => number;
        for (const edge of ["start", "end"] as const) expect(runBesideGuards(native, sample, edge, run)).toBe(0);
      },
    );
  });
}

test("C has none of the program's names", () => {
  expect(emitC(SAMPLES["lanes that leave a loop"]().program, 32)).not.toMatch(/element|output|count|sample/);
});

test("only a loop that waits for its sum keeps to 256 bits", () => {
  const isWide = (name: string): boolean => emitC(SAMPLES[name]().program, 64)!.includes("vector_size(64)");
  expect(["a sum in turn", "lanes that leave a loop", "doubles updated in place"].map(isWide)).toEqual([
    false,
    true,
    true,
  ]);
});

test.each([
  ["three points", 64, ["windows"]],
  ["points far apart", 64, ["windows"]],
  ["red points", 64, ["idle lanes", "windows"]],
  ["red points with far neighbours", 64, ["idle lanes", "windows"]],
  ["red points", 32, []],
])("%s, in vectors of %d bytes, get %j", (name, vectorBytes, applied) => {
  const { program } = SAMPLES[name]();
  emitC(program, vectorBytes);
  expect([...program.applied]).toEqual(applied);
});

test("there is no C for a kernel that calls Math.random", () => {
  const { program } = new Sample();
  program.body = [{ kind: "random", variable: program.variable("chance", "number") }];
  expect(emitC(program, 32)).toBeUndefined();
});
