// Stands in for kernel/targets/c, which nothing asks for in a browser, to keep it out of pages.
export const emitC = undefined;
