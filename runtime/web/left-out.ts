// Stands in for the parts of the compiler that only Node has a use for, to keep them out of pages.
export const emitC = undefined;
export const printProgram = (): string => "(Kernels are printed only on Node.)";
