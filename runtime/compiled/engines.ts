// A kernel's code, ready to call: native once that has been built, and WebAssembly until then.
import { host } from "../host";
import type { TypedArray } from "../memory/dtype";
import { area } from "./area";
import { STOCK_MATH } from "./operators";
import { Refusal } from "./refusal";
import type { EntryPoint, Native, NativeKernel } from "./toolchain";
import type { Kernel } from "./variant";

/** Whether to use native code: not at all, when it is ready, or by waiting for it. */
export interface NativePolicy {
  readonly native: Native;
  readonly waits: boolean;
}

export class Engines {
  /** For a remote kernel: its typed arrays by reference, and how many of their elements it has reached. */
  readonly remote: TypedArray[] = [];
  reached = 0;
  /** Why there will be no native code, once that is known. */
  notNative: string | undefined;
  private pending: NativeKernel | undefined;
  private ready: EntryPoint | undefined;
  private instance: EntryPoint | undefined;

  constructor(
    private readonly kernel: Kernel,
    readonly policy: NativePolicy | undefined,
  ) {
    host.prepareEngine();
  }

  native(): EntryPoint | undefined {
    const { policy, kernel } = this;
    if (this.ready !== undefined || policy === undefined || this.notNative !== undefined) return this.ready;
    const state =
      kernel.c === undefined
        ? "it calls into JavaScript"
        : (this.pending ??= policy.native.request(kernel.c, policy.waits, kernel.digest)).poll();
    if (typeof state === "string") this.notNative = state;
    else this.ready = state;
    return this.ready;
  }

  wasm(): EntryPoint {
    return (this.instance ??= this.instantiate());
  }

  private instantiate(): EntryPoint {
    const memory = area().heap?.memory;
    if (memory === undefined) throw new Refusal("the WebAssembly heap could not be created");
    const peek = (reference: number, index: number): unknown => (this.reached++, this.remote[reference][index]);
    const poke = (reference: number, index: number, value: number): unknown => (
      this.reached++,
      (this.remote[reference][index] = value)
    );
    const imports = {
      memory,
      remainder: (a: number, b: number) => a % b,
      peek,
      poke,
      peek64: (reference: number, index: number) => peek(reference, index) ?? 0n,
      poke64: poke,
    };
    const module = new WebAssembly.Module(host.fromBase64(this.kernel.wasm));
    return new WebAssembly.Instance(module, { hpts: imports, Math: STOCK_MATH } as never).exports.run as EntryPoint;
  }
}
