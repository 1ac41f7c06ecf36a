// Stands in for the parts of the compiler and runtime that only Node has a use for, to keep them out of pages.
export const emitC = undefined;
export const digestOf = undefined;
export const lowerAlignedVectors = undefined;
export const fuseExactProducts = undefined;
export const jamRagged = undefined;
export const exactProductIn = undefined;
export const Turn = undefined;
export const Resumptions = undefined;
export const hoistPasses = undefined;
export const versionNests = undefined;
export const prefetch = (): void => undefined;
export const recycle = (): void => undefined;
export const printProgram = (): string => "(Kernels are printed only on Node.)";
