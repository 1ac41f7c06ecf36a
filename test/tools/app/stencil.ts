// No import of hpts: only a loop in another file makes the compiler describe this.
export const mean = (a: number, b: number, c: number, d: number): number => 0.25 * (a + b + c + d);
