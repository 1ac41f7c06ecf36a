import type { Shortcut, ShortcutRequest } from "./shortcut";
import type { Request, Variant } from "./variant";

/** A C compiler, and the way to call what it builds. */
export interface Native {
  readonly vectorBytes: number;
  addressOf(view: ArrayBufferView): number;
  /** Never throws. With `wait`, it returns only when `poll` has an answer. */
  request(source: string, wait: boolean, digest?: string): NativeKernel;
}

export interface EntryPoint {
  /** Takes where the area is. Returns 0, or one more than the number of a fault. */
  (area: number): number;
  /** Of native code. */
  readonly address?: number;
}

export interface NativeKernel {
  /** The entry point once it is ready; why there will be none, once that is known; undefined meanwhile. */
  poll(): EntryPoint | string | undefined;
}

/** What kernels need of the platform. `node/install.ts` fills it in. */
export interface Toolchain {
  /** Loads the compiler on its first call. */
  compile(request: Request): Variant;
  loadVariants(key: string): Variant[];
  saveVariant(key: string, variant: Variant): void;
  makeShortcut(request: ShortcutRequest): Shortcut | undefined;
  /** A string says why there is no native tier. */
  openNative(): Native | string;
}

export const toolchain: Toolchain = {
  compile: ({ file, line, mode }) => ({
    mode,
    guard: [],
    obstacles: [{ file, line, problem: "this platform has no compiler of loops", fix: "Run it on Node" }],
  }),
  loadVariants: () => [],
  saveVariant: () => undefined,
  makeShortcut: () => undefined,
  openNative: () => "this platform cannot call native code",
};
