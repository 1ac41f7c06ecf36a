import { host } from "../host";
import type { Heap } from "../memory/heap";
import { checkShift } from "../model/location";
import type { Frame } from "./frame";
import { RESULT } from "./kernel-area";
import { KernelArguments } from "./kernel-arguments";
import type { Kernel, Signature } from "./site";

/** What WebAssembly has no instruction for. These are the engine's own functions, so the bits are JavaScript's. */
const OPERATORS = {
  remainder: (a: number, b: number): number => a % b,
  // Looked up on each call, as programs replace it with a seeded one.
  random: (): number => Math.random(),
};

/** Returns 0, or one more than the number of the check that failed. */
type EntryPoint = () => number;

/** A nest's WebAssembly, instantiated on this process's heap. */
export class LoadedKernel {
  /** Why the last run could not use SIMD. */
  obstacle: string | undefined = undefined;
  private readonly arguments: KernelArguments;
  private readonly dense: EntryPoint;
  private readonly general: EntryPoint;

  constructor(signature: Signature, private readonly kernel: Kernel, heap: Heap) {
    host.prepareWasm();
    const module = new WebAssembly.Module(Uint8Array.from(atob(kernel.code), character => character.charCodeAt(0)));
    const { exports } = new WebAssembly.Instance(module, { hpts: { memory: heap.memory, ...OPERATORS }, Math: Math as never });
    this.dense = exports.dense as EntryPoint;
    this.general = exports.general as EntryPoint;
    this.arguments = new KernelArguments(signature, kernel, heap);
  }

  /** The last part of the guard: throws if the kernel cannot take these inputs. */
  prepare(frame: Frame, inputs: readonly unknown[], allowSimd: boolean): void {
    try {
      this.arguments.write(frame, inputs);
    } catch (refusal) {
      this.arguments.release();
      throw refusal;
    }
    this.obstacle = allowSimd ? frame.sparse : "HPTS_TIER is wasm";
  }

  /** Runs the prepared nest, and tells whether it used SIMD. */
  run(frame: Frame, inputs: readonly unknown[], assign: ((values: unknown[]) => void) | undefined): boolean {
    const status = this.obstacle === undefined ? this.dense() : this.general();
    this.arguments.release();
    assign?.(this.arguments.assigned());
    if (status !== 0) this.kernel.raisers[status - 1](() => this.raise(status - 1, frame, inputs));
    return this.arguments.cells[RESULT.vectorised] !== 0;
  }

  /** Repeats a failed check in the library, for its error. */
  private raise(fault: number, frame: Frame, inputs: readonly unknown[]): void {
    const { kind, target, dimension } = this.kernel.faults[fault], { cells } = this.arguments;
    const value = cells[RESULT.value];
    if (kind === "index") frame.references[target].badIndex(dimension, value);
    else if (kind === "shift") frame.references[target].badShift(dimension, value);
    else if (kind === "fraction") checkShift(value);
    else if (kind === "triplet") frame.levels[target].range.checkTriplet(value, cells[RESULT.last], cells[RESULT.step]);
    else if (kind === "at") frame.levels[target].range.checkIndex(value);
    else void (inputs[this.kernel.tables[target].input] as number[][])[value][0];
    throw new Error(`hpts: a kernel refused the valid ${kind} ${value}`);
  }
}
