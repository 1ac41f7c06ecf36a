import { host } from "../host";
import type { Heap } from "../memory/heap";
import { checkShift } from "../model/location";
import { isIdle, proveFrame } from "./frame";
import type { Frame } from "./frame";
import { RESULT } from "./kernel-area";
import { KernelArguments } from "./kernel-arguments";
import { Replays } from "./replay";
import type { Kernel, Site } from "./site";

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
  /** Why the prepared run cannot use SIMD. */
  obstacle: string | undefined = undefined;
  private idle = false;
  private readonly arguments: KernelArguments;
  private readonly replays: Replays;
  private readonly dense: EntryPoint;
  private readonly general: EntryPoint;

  /** `cap` is why no run may use SIMD, if none may. */
  constructor(
    private readonly site: Site,
    private readonly kernel: Kernel,
    heap: Heap,
    private readonly cap: string | undefined,
  ) {
    host.prepareWasm();
    const module = new WebAssembly.Module(Uint8Array.from(atob(kernel.code), character => character.charCodeAt(0)));
    const { exports } = new WebAssembly.Instance(module, {
      hpts: { memory: heap.memory, ...OPERATORS },
      Math: Math as never,
    });
    this.dense = exports.dense as EntryPoint;
    this.general = exports.general as EntryPoint;
    this.arguments = new KernelArguments(site, kernel, heap);
    this.replays = new Replays(site, kernel);
  }

  /** The last part of the guard: throws if the kernel cannot take these inputs. */
  prepare(frame: Frame, inputs: readonly unknown[]): void {
    try {
      this.arguments.write(frame, inputs);
    } catch (refusal) {
      this.arguments.release();
      throw refusal;
    }
    this.replays.remember(frame, inputs, () => this.arguments.copy());
    this.obstacle = this.cap ?? frame.sparse;
    this.idle = isIdle(frame);
  }

  /** Prepares without a guard, if inputs like these have passed it before. */
  prepareAgain(inputs: readonly unknown[]): boolean {
    const replay = this.replays.find(inputs);
    if (replay === undefined) return false;
    this.arguments.rewrite(replay, inputs);
    this.obstacle = this.cap ?? replay.sparse;
    this.idle = replay.idle;
    return true;
  }

  /** Runs the prepared nest, and tells whether it used SIMD, or would have with any work to do. */
  run(inputs: readonly unknown[], assign: ((values: unknown[]) => void) | undefined): boolean {
    const status = this.obstacle === undefined ? this.dense() : this.general();
    this.arguments.release();
    assign?.(this.arguments.assigned());
    if (status !== 0)
      this.kernel.raisers[status - 1](() => this.raise(status - 1, proveFrame(this.site, inputs), inputs));
    return this.arguments.cells[RESULT.vectorised] !== 0 || (this.idle && this.obstacle === undefined);
  }

  /** Repeats a failed check in the library, for its error. */
  private raise(fault: number, frame: Frame, inputs: readonly unknown[]): void {
    const { kind, target, dimension } = this.kernel.faults[fault];
    const { cells } = this.arguments;
    const value = cells[RESULT.value];
    if (kind === "index") frame.references[target].badIndex(dimension, value);
    else if (kind === "shift") frame.references[target].badShift(dimension, value);
    else if (kind === "fraction") checkShift(value);
    else if (kind === "triplet") frame.levels[target].range.checkTriplet(value, cells[RESULT.last], cells[RESULT.step]);
    else if (kind === "at") frame.levels[target].range.checkIndex(value);
    else void (inputs[this.kernel.tables[target].input] as number[][])[value][cells[RESULT.last]];
    throw new Error(`hpts: a kernel refused the valid ${kind} ${value}`);
  }
}
