export type Tier = "simd" | "wasm" | "js" | "library";

export interface Site {
  readonly file: string;
  readonly line: number;
}

/** Empty unless the run is being profiled. */
export const observers: {
  /** After each outermost nest. An untransformed loop has no `site`; `reason` says why a nest fell below its compiled tier. */
  loop?: (site: Site | undefined, tier: Tier, reason: string | undefined, milliseconds: number) => void;
} = {};
