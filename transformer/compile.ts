// The loop compiler, as its hosts see it.
import type ts from "typescript";
import type { Context } from "./analyze/context";

export type Tier = "simd" | "wasm" | "js" | "library";

export interface NestReport {
  /** The outermost `overall` or `at`. */
  readonly call: ts.CallExpression;
  readonly tier: Tier;
  /** What kept the nest from the tier above; empty for `simd`. */
  readonly reason: string;
}

/** The tier of each outermost loop nest, in source order. */
export const explainNests: (context: Context, file: ts.SourceFile) => NestReport[] = () => [];

/** A `before` transformer that rewrites each nest. It asks for the context only in files that may have one. */
export const createRewriter: (compiler: typeof ts, contextOf: () => Context) => ts.TransformerFactory<ts.SourceFile> = () => () => file => file;
