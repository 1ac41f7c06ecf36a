// Decides whether an entry to a kernel is put off, and makes its entry in the chain.
import { Starter, chain } from "../chain/chain";
import { elementSize } from "../collectives/move/memory";
import { volume } from "../model/arithmetic";
import { Header } from "../model/range";
import { observers } from "../observe/observer";
import { ChainedKernel } from "./chained-kernel";
import { Column } from "./columns";
import type { LoadedKernel } from "./kernel";
import { firstOf, isPlainPart, membersOf } from "./plan";
import type { Plan } from "./plan";
import { sweepOf } from "./sweep";
import type { Sweep } from "./sweep";

/** Each entry copies its tables, and the records of its runs. */
export const MOST_TABLE_BYTES = 256 << 10;
const MOST_RUNS = 16;

/** How much of its whole range a header of a cut plan takes. */
export const shareOf = (header: unknown): number => (isPlainPart(header) ? header.count / header.range.extent : 1);

export class Chainer {
  /** Why the last entry of a time loop was not put off, if the kernel or its arrays forbade it. */
  obstacle: string | undefined = undefined;
  private readonly starter: Starter;
  /** By the runs of a plan, for whole arrays that lie apart. */
  private readonly sweeps = new WeakMap<object, Sweep | undefined>();

  constructor(private readonly kernel: LoadedKernel) {
    this.starter = new Starter(kernel.kernel.outrunsCache && kernel.engines.policy !== undefined);
  }

  /** Whether to try `putOff`. If not, whatever has been put off must run first. */
  wants(plan: Plan, inputs: readonly unknown[]): boolean {
    this.obstacle = undefined;
    const isFirst = chain.starter === undefined;
    if (isFirst && (chain.isHopeless() || !chain.mayStart(this.starter, this.bytesOf(plan, inputs)))) return false;
    this.obstacle = this.obstacleIn(plan, inputs);
    return this.obstacle === undefined;
  }

  /** While nothing is put off: whether the size alone shows that `wants` would say no. If so, this call stands for that one. */
  forgoes(bytes: number): boolean {
    // The profile must say why a kernel cannot be chained.
    if (typeof this.kernel.kernel.chaining === "string" && observers.loop === undefined) return true;
    return !chain.mayStart(this.starter, bytes);
  }

  /** Returns false, having done nothing, if the kernel fails the test that it makes on entry. */
  putOff(plan: Plan, inputs: readonly unknown[]): boolean {
    const call = this.kernel.save(plan, inputs);
    if (call === undefined) return false;
    const sweep = this.sweepFor(plan, inputs);
    if (sweep === undefined) for (const table of call.tables) table.dispose();
    else chain.addLoop(new ChainedKernel(sweep, call, plan.runs, inputs, this.starter.isLight), this.starter);
    return true;
  }

  /** About how much of its arrays the nest goes through on each process. Their shapes and its headers alone decide. */
  private bytesOf(plan: Plan, inputs: readonly unknown[]): number {
    let bytes = this.wholeBytes(plan, inputs);
    if (!plan.isCut) return bytes;
    const { levels } = this.kernel.kernel;
    for (let l = 0; l < levels.length; l++) bytes *= shareOf(inputs[levels[l].header]);
    return bytes;
  }

  /** The same before a plan is cut. */
  wholeBytes(plan: Plan, inputs: readonly unknown[]): number {
    return (plan.bytes ??= this.bytesFor(plan.headers, inputs));
  }

  private bytesFor(headers: Plan["headers"], inputs: readonly unknown[]): number {
    const { arrays } = this.kernel.planner;
    let bytes = 0;
    for (let r = 0; r < arrays.length; r++) {
      const { array: input, subscripts, form } = arrays[r];
      const members = membersOf(inputs[input]);
      const { shape, dtype, group } = members[0];
      let cells = volume(shape);
      for (let d = 0; d < shape.length; d++) {
        const header = headers[subscripts[form === "family" ? d + 1 : d].level ?? -1];
        if (header instanceof Header) cells *= Math.min(1, (header.count * Math.abs(header.step)) / shape[d]);
      }
      bytes += (members.length * cells * elementSize(dtype)) / group.size();
    }
    return bytes;
  }

  private obstacleIn({ runs }: Plan, inputs: readonly unknown[]): string | undefined {
    const { kernel, mode, tables, planner } = this.kernel;
    if (typeof kernel.chaining === "string") return kernel.chaining;
    for (let l = 0; l < runs.length; l++) if (runs[l].length > MOST_RUNS) return "it runs over many small blocks";
    for (let t = 0; t < tables.length; t++) {
      const input = inputs[tables[t].array];
      const table = (input instanceof Column ? input.data : input) as { length: number } | undefined;
      if ((table?.length ?? 0) * elementSize(tables[t].dtypes[0]) > MOST_TABLE_BYTES)
        return `\`${tables[t].name}\` is too long to copy at each step`;
    }
    for (let r = 0; r < planner.arrays.length; r++) {
      const { array, name, form } = planner.arrays[r];
      const members = membersOf(inputs[array]);
      for (let m = 0; m < members.length; m++) {
        if (members[m].storage.isExposed) return `local() has been called on \`${name}\``;
        if (form === "family" && (mode === "general" || !members[m].isWhole))
          return `\`${name}\` holds sections, or arrays that overlap`;
      }
    }
    return undefined;
  }

  private sweepFor({ runs }: Plan, inputs: readonly unknown[]): Sweep | undefined {
    const { kernel, mode, planner } = this.kernel;
    let isKept = mode !== "general";
    for (let r = 0; r < planner.arrays.length; r++) isKept &&= firstOf(inputs[planner.arrays[r].array]).isWhole;
    if (!isKept) return sweepOf(kernel, inputs, runs);
    if (!this.sweeps.has(runs)) this.sweeps.set(runs, sweepOf(kernel, inputs, runs));
    return this.sweeps.get(runs);
  }
}
