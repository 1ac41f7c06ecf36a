// Opens the native tier, and loads a piece of the runtime's own native code, once there has been enough work to repay that.
import type { EntryPoint, Native, NativeKernel } from "../compiled/toolchain";
import type * as bundle from "../native";

export type NativeBundle = typeof bundle;

export interface NativeTier {
  isOpen(): boolean;
  open(): Native | string;
  load(): NativeBundle;
}

let loadedBundle: NativeBundle | undefined;
let opened: Native | string | undefined;

export const nativeTier: NativeTier = {
  isOpen: () => opened !== undefined,
  open: () => (opened ??= nativeTier.load().openNative()),
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- a bundle of its own, loaded when a loop needs it
  load: () => (loadedBundle ??= require("./native.js")),
};

export interface Piece<Loaded> {
  /** The work that takes about as long as loading a library does, and as opening the native tier. */
  readonly repaysLoading: number;
  readonly repaysOpening: number;
  source(bundle: NativeBundle, native: Native): string;
  bind(bundle: NativeBundle, native: Native, run: EntryPoint): Loaded;
}

/** The result is told of each piece of work. */
export function onceRepaid<Loaded>(tier: NativeTier, piece: Piece<Loaded>): (work: number) => Loaded | undefined {
  const setting = process.env.HPTS_TIER;
  const waits = setting === "native";
  let isSettled = !waits && Boolean(setting);
  let total = 0;
  let pending: NativeKernel | undefined;
  let loaded: Loaded | undefined;

  function advance(): void {
    const native = tier.open();
    if (typeof native === "string") return void (isSettled = true);
    const run = (pending ??= native.request(piece.source(tier.load(), native), waits)).poll();
    isSettled = run !== undefined;
    if (typeof run === "function") loaded = piece.bind(tier.load(), native, run);
  }

  return work => {
    if (!isSettled && (waits || (total += work) >= (tier.isOpen() ? piece.repaysLoading : piece.repaysOpening)))
      advance();
    return loaded;
  };
}
