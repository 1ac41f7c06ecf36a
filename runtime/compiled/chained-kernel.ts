// A kernel's call as an entry of a chain. It has its own copy of the arguments, and of the tables that it reads.
import type { LoopEntry, Reach } from "../chain/entries";
import type { Storage } from "../memory/storage";
import type { DistArray } from "../model/array";
import { observers } from "../observe/observer";
import type { Charge } from "../observe/observer";
import { area } from "./area";
import { Column } from "./columns";
import type { SavedCall } from "./kernel";
import { RUN } from "./kernel-area";
import type { UnitRun } from "./level-frame";
import type { Sweep } from "./sweep";
import type { EntryPoint } from "./toolchain";

export class ChainedKernel implements LoopEntry {
  readonly kind = "loop";
  readonly storages: Storage[] = [];
  readonly reaches: Reach[] = [];
  readonly charge: Charge | undefined = observers.charge?.();
  private readonly words: Int32Array;
  private readonly target: Int32Array = area().words;
  private readonly entry: EntryPoint;

  constructor(
    readonly extent: Sweep,
    readonly call: SavedCall,
    readonly runs: readonly (readonly UnitRun[])[],
    inputs: readonly unknown[],
    readonly isLight: boolean,
  ) {
    this.words = call.words;
    this.entry = call.entry;
    for (let r = 0; r < extent.reaches.length; r++) {
      const reach = extent.reaches[r];
      const input = inputs[reach.input];
      if (input instanceof Column) for (const member of input.present()) this.use(member as DistArray, reach);
      else this.use(input as DistArray, reach);
    }
  }

  private use({ storage }: DistArray, reach: Reach): void {
    this.storages.push(storage);
    this.reaches.push(reach);
  }

  select(direction: number, low: number, high: number): boolean {
    const { extent, words } = this;
    const level = extent.levels[direction];
    if (level < 0 || low > high) return low <= high;
    const step = extent.steps[direction];
    let first = low - extent.low[direction];
    let last = high - extent.low[direction];
    if (step !== 1) {
      first = Math.ceil(first / step);
      last = Math.floor(last / step);
    }
    const run = this.runs[level][0];
    const record = this.call.records[level];
    words[record + RUN.count] = last - first + 1;
    words[record + RUN.index] = run.index + first * run.indexStep;
    words[record + RUN.unit] = run.unit + first * run.unitStep;
    return first <= last;
  }

  run(): void {
    this.target.set(this.words);
    if (this.entry(this.call.origin) !== 0) throw new Error("hpts: a chained kernel failed");
  }

  release(): void {
    const { tables } = this.call;
    for (let t = 0; t < tables.length; t++) tables[t].dispose();
  }
}
