// Distribution formats: which coordinate holds each index, and in which of its local slots.
import { ceilDivide, enterInterval, floorDivide, gcd, leaveInterval, solveCongruence } from "./arithmetic";

/**
 * Evenly spaced locations that one coordinate holds. `index` counts along the progression that was asked for, and
 * rises. All runs of one answer have the same steps.
 */
export interface Run {
  readonly count: number;
  readonly index: number;
  readonly indexStep: number;
  readonly slot: number;
  readonly slotStep: number;
}

export abstract class Format {
  /** Equal exactly for formats of the same kind and parameters. */
  abstract readonly key: string;

  constructor(
    readonly extent: number,
    readonly processes: number,
  ) {}

  /** The coordinate that holds `index`. */
  abstract owner(index: number): number;

  /** Where its owner keeps `index`; a coordinate's slots count its indices in order, from 0. */
  abstract slot(index: number): number;

  /** What `coordinate` holds of the `count` indices `first, first + step, …`, in that order. No run is empty. */
  abstract runs(coordinate: number, first: number, step: number, count: number): Run[];

  /** The part of a progression within the indices `low..high`, which have consecutive slots from `lowSlot`. */
  protected runInBlock(
    low: number,
    high: number,
    lowSlot: number,
    first: number,
    step: number,
    count: number,
  ): Run | undefined {
    const from = Math.max(0, enterInterval(first, step, low, high));
    const to = Math.min(count - 1, leaveInterval(first, step, low, high));
    if (high < low || to < from) return undefined;
    return {
      count: to - from + 1,
      index: from,
      indexStep: 1,
      slot: lowSlot + first + from * step - low,
      slotStep: step,
    };
  }
}

/** A format that gives each coordinate one block, in order. */
export abstract class ContiguousFormat extends Format {
  /** The first index of a coordinate's block; `start(processes)` is the extent. */
  abstract start(coordinate: number): number;

  slot(index: number): number {
    return index - this.start(this.owner(index));
  }

  runs(coordinate: number, first: number, step: number, count: number): Run[] {
    const run = this.runInBlock(this.start(coordinate), this.start(coordinate + 1) - 1, 0, first, step, count);
    return run === undefined ? [] : [run];
  }
}

export class BlockFormat extends ContiguousFormat {
  readonly blockSize: number = Math.max(1, ceilDivide(this.extent, this.processes));

  constructor(
    extent: number,
    processes: number,
    readonly key: "block" | "collapsed" | "coordinate" = "block",
  ) {
    super(extent, processes);
  }

  start(coordinate: number): number {
    return Math.min(this.extent, coordinate * this.blockSize);
  }

  owner(index: number): number {
    return floorDivide(index, this.blockSize);
  }
}

export class IrregularFormat extends ContiguousFormat {
  readonly key: string;
  private readonly starts: number[] = [0];

  constructor(sizes: readonly number[]) {
    super(
      sizes.reduce((total, size) => total + size, 0),
      sizes.length,
    );
    this.key = `irregular ${sizes.join()}`;
    sizes.forEach((size, coordinate) => this.starts.push(this.starts[coordinate] + size));
  }

  start(coordinate: number): number {
    return this.starts[coordinate];
  }

  owner(index: number): number {
    let low = 0;
    let high = this.processes - 1;
    while (low < high) {
      const middle = ceilDivide(low + high, 2);
      if (this.starts[middle] <= index) low = middle;
      else high = middle - 1;
    }
    return low;
  }
}

export class CyclicFormat extends Format {
  readonly key: string = "cyclic";

  owner(index: number): number {
    return index % this.processes;
  }

  slot(index: number): number {
    return floorDivide(index, this.processes);
  }

  runs(coordinate: number, first: number, step: number, count: number): Run[] {
    const index = solveCongruence(first, step, coordinate, this.processes);
    if (index < 0 || index >= count) return [];
    const indexStep = this.processes / gcd(step, this.processes);
    const slotStep = (step * indexStep) / this.processes;
    return [
      {
        count: ceilDivide(count - index, indexStep),
        index,
        indexStep,
        slot: this.slot(first + index * step),
        slotStep,
      },
    ];
  }
}

export class BlockCyclicFormat extends Format {
  readonly key: string;

  constructor(
    extent: number,
    processes: number,
    readonly blockSize: number,
  ) {
    super(extent, processes);
    this.key = `block-cyclic ${blockSize}`;
  }

  owner(index: number): number {
    return floorDivide(index, this.blockSize) % this.processes;
  }

  slot(index: number): number {
    return floorDivide(index, this.blockSize * this.processes) * this.blockSize + (index % this.blockSize);
  }

  runs(coordinate: number, first: number, step: number, count: number): Run[] {
    if (this.processes === 1) return count > 0 ? [{ count, index: 0, indexStep: 1, slot: first, slotStep: step }] : [];
    const period = this.blockSize * this.processes;
    const runs: Run[] = [];
    // Jumps from block to block of this coordinate, so a long step does not visit the blocks that it passes over.
    for (let k = 0; k < count;) {
      const fromOwnStart = first + k * step - coordinate * this.blockSize;
      const round =
        step > 0 ? ceilDivide(fromOwnStart - this.blockSize + 1, period) : floorDivide(fromOwnStart, period);
      const low = round * period + coordinate * this.blockSize;
      const high = low + this.blockSize - 1;
      const run = this.runInBlock(low, high, round * this.blockSize, first, step, count);
      if (run !== undefined) runs.push(run);
      k = leaveInterval(first, step, low, high) + 1;
    }
    return runs;
  }
}
