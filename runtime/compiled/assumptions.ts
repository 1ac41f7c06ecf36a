// What the compiler assumed in order to prove things about a numeric body, beyond the subscript rules.
import type { Frame } from "./frame";
import type { Kernel, Signature } from "./site";

const INDEX_LIMIT = 2 ** 31;

/** The assumption that does not hold for these inputs, if any. */
export function brokenAssumption(signature: Signature, kernel: Kernel, frame: Frame, inputs: readonly unknown[]): string | undefined {
  for (const { input, name, integers } of kernel.scalars) {
    const value = inputs[input] as number;
    if (integers !== undefined && !(Object.is(value | 0, value) && value >= integers[0] && value <= integers[1])) {
      return `${name} is ${value}, where the kernel needs an integer from ${integers[0]} to ${integers[1]}`;
    }
  }
  for (const level of frame.levels) if (level.range.extent >= INDEX_LIMIT) return "a range has 2^31 indices or more";
  for (let r = 0; r < frame.references.length; r++) {
    const { array, dimensions } = frame.references[r], assumed = signature.references[r].dtypes[0];
    if (array.dtype !== assumed) return `an array has dtype ${array.dtype}, and the kernel was built for ${assumed}`;
    for (const { low, high } of dimensions) if (high >= INDEX_LIMIT || -low >= INDEX_LIMIT) return "a range has 2^31 indices or more";
  }
  return undefined;
}
