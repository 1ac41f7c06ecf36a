// Each target against JavaScript, bit for bit.
import { layOutArea } from "../../runtime/compiled/kernel-area";
import { openNative } from "../../runtime/native";
import { emitC } from "../../kernel/targets/c/module";
import { emitWasm } from "../../kernel/targets/wasm/module";
import { Sample } from "./programs";
import { SAMPLES } from "./samples";

const PAGES = 32;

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

test.each(Object.keys(SAMPLES))("WebAssembly: %s", name => {
  const sample = SAMPLES[name]();
  const memory = new WebAssembly.Memory({ initial: PAGES, maximum: PAGES });
  const imports = { hpts: { memory, remainder: (a: number, b: number) => a % b }, Math: Math as never };
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(emitWasm(sample.program)), imports);
  expectAgreement(sample, memory.buffer, exports.run as () => number);
});

for (const compiler of ["gcc", "clang"]) {
  const native = openNative({ ...process.env, HPTS_CC: compiler });
  (typeof native === "string" ? describe.skip : describe).each([16, 32, 64])(`${compiler}, %d bytes`, vectorBytes => {
    test.each(Object.keys(SAMPLES))("%s", name => {
      if (typeof native === "string") throw new Error(native);
      const sample = SAMPLES[name]();
      const run = native.request(emitC(sample.program, vectorBytes)!, true).poll();
      if (typeof run !== "function") throw new Error(run);
      const heap = new ArrayBuffer(PAGES << 16);
      expectAgreement(sample, heap, () => run(native.addressOf(new Uint8Array(heap))));
    });
  });
}

test("C has none of the program's names", () => {
  expect(emitC(SAMPLES["lanes that leave a loop"]().program, 32)).not.toMatch(/element|output|count|sample/);
});

test("there is no C for a kernel that calls Math.random", () => {
  const { program } = new Sample();
  program.body = [{ kind: "random", variable: program.variable("chance", "number") }];
  expect(emitC(program, 32)).toBeUndefined();
});
