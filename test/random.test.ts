import fc from "fast-check";
import { normalOf } from "../runtime/random/normal";
import { philox } from "../runtime/random/philox";
import { random, randomNormal } from "../runtime/random/random";
import { findPython, outputOf, run, testWith } from "./support/programs";

const python = findPython();
const fractionOf = (high: number, low: number) => Number(((BigInt(high) << 32n) | BigInt(low)) >> 11n) / 2 ** 53;

// The counter, the key and the result, as its authors publish them with Random123.
test.each([
  "00000000 00000000 00000000 00000000 00000000 00000000 6627e8d5 e169c58d bc57ac4c 9b00dbd8",
  "ffffffff ffffffff ffffffff ffffffff ffffffff ffffffff 408f276d 41c83b0e a20bc7c6 6d5451fd",
  "243f6a88 85a308d3 13198a2e 03707344 a4093822 299f31d0 d16cfe09 94fdcceb 5001e420 24126ea1",
])("Philox4x32-10 gives the known answer %s", line => {
  const words = line.split(" ").map(word => parseInt(word, 16));
  for (const half of [0, 1])
    expect(philox(...words.slice(0, 6), half)).toBe(fractionOf(words[6 + 2 * half], words[7 + 2 * half]));
});

test("every bit of the seed, the position and the stream reaches the cipher, as documented", () => {
  const count = fc.bigInt(0n, 2n ** 53n - 1n),
    words = (value: bigint) => [Number(value & 0xffffffffn), Number(value >> 32n)];
  fc.assert(
    fc.property(count, count, fc.nat(2 ** 32 - 1), (seed, n, stream) => {
      const fraction = kind => philox(...words(n / 2n), stream, kind, ...words(seed), Number(n % 2n));
      expect(random(Number(seed), Number(n), stream)).toBe(fraction(0));
      expect(randomNormal(Number(seed), Number(n), stream)).toBe(normalOf(fraction(1)));
    }),
    { seed: 1 },
  );
});

testWith("Python", python !== undefined)("normal deviates invert the error function, to the ends", () => {
  const fractions = [0, ...Array.from({ length: 104 }, (_, k) => Math.round(2 ** (k / 2)) / 2 ** 53)];
  const script = "import sys, math; print([math.erfc(-float(z) / math.sqrt(2)) / 2 for z in sys.argv[1:]])";
  const chances = JSON.parse(outputOf(run(python!, ["-c", script, ...fractions.map(normalOf).map(String)])));
  fractions.forEach((fraction, k) => {
    expect(chances[k] / (fraction + 2 ** -54)).toBeCloseTo(1, 13);
    expect(normalOf(1 - 2 ** -53 - fraction)).toBe(-normalOf(fraction));
  });
});
