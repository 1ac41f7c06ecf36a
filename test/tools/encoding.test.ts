// How a page's workers send objects to each other.
import fc from "fast-check";
import { decode, encode } from "../../runtime/web/encoding";

const sent = <T>(value: T): T => decode(encode(value)) as T;

test("any value comes back equal", () => {
  const kinds = { withBigInt: true, withDate: true, withMap: true, withSet: true, withTypedArray: true };
  const values = fc.anything({ ...kinds, withBoxedValues: true, withSparseArray: true, stringUnit: "binary" });
  fc.assert(
    fc.property(values, value => void expect(sent(value)).toStrictEqual(value)),
    { numRuns: 1000, seed: 1 },
  );
});

test("what JSON lacks or mistakes is kept", () => {
  const values = [-0, NaN, -Infinity, undefined, 2n ** 70n, "\0\ud800", ["seen", 0], ["hole"], /a\//gu, Object(1n)];
  expect(sent(values)).toStrictEqual(values);
  expect(+sent(new Date(NaN))).toBeNaN();
  const object = sent(JSON.parse('{ "__proto__": { "a": 1 } }'));
  expect([Object.keys(object), object.a]).toEqual([["__proto__"], undefined]);
});

test("what is shared stays shared, cycles included", () => {
  const buffer = new ArrayBuffer(16);
  const views = [new Float64Array(buffer, 8).fill(1.5), new DataView(buffer, 2, 3)];
  const whole = { views, set: new Set<unknown>(), map: new Map<unknown, unknown>(), list: [views] as unknown[] };
  whole.set.add(whole.set);
  whole.map.set(whole, whole.map);
  whole.list.push(whole.list);
  const copy = sent(whole);
  const [numbers, bytes] = copy.views;
  expect([numbers[0], bytes.byteOffset, bytes.byteLength]).toEqual([1.5, 2, 3]);
  expect(numbers.buffer).toBe(bytes.buffer);
  expect([copy.set.has(copy.set), copy.map.get(copy) === copy.map]).toEqual([true, true]);
  expect([copy.list[0] === copy.views, copy.list[1] === copy.list]).toEqual([true, true]);
});

test("an error keeps its class, stack and cause", () => {
  const error = new RangeError("far", { cause: { row: 3 } });
  const copy = sent(error);
  expect(copy).toBeInstanceOf(RangeError);
  expect([copy.message, copy.stack, copy.cause, Object.keys(copy)]).toEqual(["far", error.stack, { row: 3 }, []]);
  expect("cause" in sent(new Error("plain"))).toBe(false);
});

test("what only a browser can clone is refused", () => {
  expect(() => encode({ picture: new Blob([]) })).toThrow("a Blob cannot be sent as bytes");
});
