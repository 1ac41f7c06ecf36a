export * from "./arrays";
export * from "./collectives";
export * from "./control";
export * from "./dtypes";
export * from "./groups";
export * from "./random";
export * from "./ranges";
export * from "./reductions";
export * from "./subscripts";

/** Everything hpts throws. The message names the values involved and the fix. */
export declare class HptsError extends Error {
  constructor(code: string, message: string, options?: { cause?: unknown });
  /** Stable between versions, such as `"HPTS_MISALIGNED_SUBSCRIPT"`. */
  readonly code: string;
}
