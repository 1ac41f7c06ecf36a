// What the compiler assumed in order to prove things about a numeric body, beyond the subscript rules.
import type { Frame } from "./frame";
import type { Kernel, Scalar, Signature } from "./site";

const INDEX_LIMIT = 2 ** 31;

export function fitsScalar({ type, integers }: Scalar, value: unknown): boolean {
  if (typeof value !== type) return false;
  if (typeof value === "bigint") return BigInt.asIntN(64, value) === value;
  return (
    integers === undefined ||
    (Object.is((value as number) | 0, value) && (value as number) >= integers[0] && (value as number) <= integers[1])
  );
}

/** The assumption that does not hold for these inputs, if any. */
export function brokenAssumption(
  signature: Signature,
  kernel: Kernel,
  frame: Frame,
  inputs: readonly unknown[],
): string | undefined {
  for (const scalar of kernel.scalars) {
    const { input, name, integers } = scalar;
    if (!fitsScalar(scalar, inputs[input]))
      return `${name} is ${inputs[input]}, where the kernel needs ${integers ? `an integer from ${integers.join(" to ")}` : "64 bits or fewer"}`;
  }
  for (const level of frame.levels) if (level.range.extent >= INDEX_LIMIT) return "a range has 2^31 indices or more";
  for (let r = 0; r < frame.references.length; r++) {
    const { array, dimensions } = frame.references[r];
    const assumed = signature.references[r].dtypes[0];
    if (array.dtype !== assumed) return `an array has dtype ${array.dtype}, and the kernel was built for ${assumed}`;
    for (const { low, high } of dimensions)
      if (high >= INDEX_LIMIT || -low >= INDEX_LIMIT) return "a range has 2^31 indices or more";
  }
  return undefined;
}
