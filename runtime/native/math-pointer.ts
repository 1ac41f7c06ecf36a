/** A kernel's C calls `Math.sin` through a global pointer with this name followed by `sin`, which is set on loading it. */
export const MATH_POINTER = "hpts_math_";
