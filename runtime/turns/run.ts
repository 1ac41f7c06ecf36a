// Has the driver take a time loop's turns, from the start of one for as long as it can, and does for it what needs JavaScript.
import { now } from "../clock";
import { area } from "../compiled/area";
import { placed, raise } from "../compiled/faults";
import type { LoadedKernel } from "../compiled/kernel";
import { storeOutputs } from "../compiled/recipes";
import type { Results } from "../compiled/recipes";
import type { CollectiveCall, TurnInterface } from "../compiled/turn";
import type { Fault, Output } from "../compiled/variant";
import type { Candidate } from "../compiled/variants";
import { KERNEL_AREA } from "../memory/heap";
import type { Storage } from "../memory/storage";
import { world } from "../model/world";
import { ANSWERED, Stop, positionsIn } from "../native/turns/records";
import { CallLog } from "./call-log";
import { Collective } from "./collective";
import { Blocks } from "./driver";
import type { Block, Driver } from "./driver";
import { imageOf } from "./phase";
import { running } from "./running";

const RUN = positionsIn("Run");
/** Three time levels that rotate beside two that swap. */
const MOST_PHASES = 6;
/** The driver returns about this often, in milliseconds, for a look at the clock and at a team's cancelling. */
const SLICE_MS = 4;
const FIRST_SLICE = 16;

/** The loop has ended; its turns have become long; or JavaScript must take the next. */
export type Ending = "ended" | "long" | "passed";

interface Phase {
  readonly inputs: readonly unknown[];
  /** By status, and the addresses of their records. */
  readonly collectives: (Collective | undefined)[];
  readonly addresses: Block;
}

/** The kernel's area as the driver last left it, as a collective may use the area itself. */
const stash = { numbers: new Float64Array(0), bigints: new BigInt64Array(0) };

export class Run {
  /** How often JavaScript has made a collective, and finished a leg. */
  calls = 0;
  legs = 0;
  private readonly kernel: LoadedKernel;
  private readonly turn: TurnInterface;
  private readonly blocks: Blocks;
  private readonly state: Block;
  private readonly settled: Block;
  private readonly log: CallLog;
  private readonly addresses: Block;
  private readonly phases: Phase[] = [];
  private readonly tables: Storage[] = [];

  constructor(
    private readonly candidate: Candidate,
    private readonly given: readonly unknown[],
    private readonly driver: Driver,
  ) {
    const kernel = (this.kernel = candidate.loaded!);
    const { outputCount, scalars, turn } = kernel.kernel;
    const blocks = (this.blocks = new Blocks(driver));
    if (stash.numbers.length === 0)
      stash.bigints = new BigInt64Array((stash.numbers = new Float64Array(KERNEL_AREA / 8)).buffer);
    this.turn = turn!;
    this.settled = blocks.zeros(outputCount);
    this.log = new CallLog(blocks);
    this.addresses = blocks.zeros(MOST_PHASES);
    const carries = this.turn.carries.map(({ result, scalar }) => {
      const { bounds, single } = candidate.variant.guard[scalars[scalar].input];
      const limits = { isBounded: bounds && 1, low: bounds?.[0], high: bounds?.[1], isSingle: single ? 1 : 0 };
      return { result, cell: kernel.layout.scalars + scalar, ...limits };
    });
    this.state = blocks.records("Run", [
      {
        ...{ heap: driver.origin, entry: kernel.engines.native()!.address, resultsCell: kernel.layout.results },
        frame: blocks.zeros(this.turn.frameBytes / 8).address,
        stash: blocks.hold(stash.numbers),
        ...{ phases: this.addresses.address, settled: this.settled.address, outputCount },
        ...{ carries: blocks.records("Carry", carries).address, carryCount: carries.length },
        ...{ log: this.log.address, longestMessage: driver.carrier.longest },
      },
    ]);
  }

  get turns(): number {
    return this.state.cells[RUN.turnsDone];
  }

  /** `inputs` have just passed the guard. It gives up once turns take more than `longestMs`. */
  go(inputs: readonly unknown[], longestMs: number): Ending {
    try {
      this.log.open();
      return this.findCycle(inputs) ?? this.repeat(longestMs);
    } finally {
      this.log.close();
      running.place = undefined;
      for (const table of this.tables) table.dispose();
    }
  }

  /** Takes one turn for each arrangement of the arrays, until the first comes round again. */
  private findCycle(first: readonly unknown[]): Ending | undefined {
    const { swaps } = this.turn;
    for (let inputs: readonly unknown[] | undefined = first; ;) {
      if (inputs === undefined || !this.addPhase(inputs)) return "passed";
      if (swaps.length === 0) return undefined;
      const ending = this.take(1);
      if (ending !== undefined) return ending;
      inputs = this.candidate.guard.pass(this.given);
      if (inputs !== undefined && swaps.every(({ reader }) => inputs![reader] === first[reader])) return undefined;
    }
  }

  private addPhase(inputs: readonly unknown[]): boolean {
    const { blocks, kernel, phases } = this;
    const image = phases.length < MOST_PHASES ? imageOf(kernel, inputs, this.tables) : undefined;
    if (image === undefined) return false;
    const addresses = blocks.zeros(kernel.kernel.faults.length + 1);
    const record = { image: blocks.hold(image), bytes: image.byteLength, collectives: addresses.address };
    this.addresses.cells[phases.length] = blocks.records("Phase", [record]).address;
    this.state.cells[RUN.phase] = phases.length;
    this.state.cells[RUN.phaseCount] = phases.push({ inputs, collectives: [], addresses });
    return true;
  }

  private repeat(longestMs: number): Ending {
    for (let slice = FIRST_SLICE, wasLong = false; ;) {
      const start = now();
      const ending = this.take(slice);
      if (ending !== undefined) return ending;
      const each = (now() - start) / slice;
      // One slice may only have been interrupted.
      if (each > longestMs && wasLong) return "long";
      wasLong = each > longestMs;
      slice = Math.max(FIRST_SLICE, Math.min(4 * slice, Math.floor(SLICE_MS / each)));
      if (this.log.routes.length > 0) world.transport.checkpoint?.();
    }
  }

  /** Leaves the program's variables as the turns do. Undefined if all were taken, and the loop goes on. */
  private take(turns: number): Ending | undefined {
    const { cells, address } = this.state;
    cells[RUN.turnsLeft] = turns;
    for (;;) {
      const stop = this.driver.run(address);
      if (stop === Stop.between) return this.settle(cells[RUN.turnsLeft] === 0 ? undefined : "passed");
      const fault = this.kernel.kernel.faults[cells[RUN.status] - 1];
      if (fault.kind !== "collective") return this.leave(fault);
      running.place = fault;
      try {
        this.log.close();
        if (stop === Stop.leg) this.finishLeg();
        else this.call(fault);
        this.log.open();
      } catch (error) {
        this.store(this.results(0));
        throw placed(error, fault);
      }
    }
  }

  private get phase(): Phase {
    return this.phases[this.state.cells[RUN.phase]];
  }

  private call(call: CollectiveCall): void {
    const { cells } = this.state;
    const { collectives, addresses } = this.phase;
    const status = cells[RUN.status];
    const collective = (collectives[status] ??= new Collective(call, this.blocks, this.log));
    this.calls++;
    cells[RUN.answer] = collective.make(this.results(this.kernel.kernel.outputCount), cells[RUN.key]);
    cells[RUN.leg] = ANSWERED;
    addresses.cells[status] = collective.address;
  }

  private finishLeg(): void {
    const { cells, address } = this.state;
    const leg = this.phase.collectives[cells[RUN.status]]!.routes[cells[RUN.key]]!.legs[cells[RUN.leg] - 1];
    const part = leg.table.takeOver(cells[RUN.legStatus]);
    // An element travels in the run's own record.
    const own = address - this.driver.origin;
    const bytesAt = (at: number): Uint8Array =>
      at >= own && at < own + cells.byteLength
        ? new Uint8Array(cells.buffer, at - own, cells[RUN.bytes])
        : new Uint8Array(area().buffer, at, cells[RUN.bytes]);
    this.legs++;
    if (part !== "done")
      leg.finish(
        part,
        () => bytesAt(cells[RUN.from]),
        () => bytesAt(cells[RUN.to]),
      );
  }

  private leave(fault: Fault): Ending {
    const { kernel, planner } = this.kernel;
    if (fault.kind === "pass" || fault.kind === "resume") return this.settle("passed");
    this.store(this.results(0));
    if (fault.kind !== "end") raise(fault, kernel, planner, this.results(kernel.outputCount));
    return "ended";
  }

  /** Stores what the last whole turn has left. */
  private settle<T>(ending: T): T {
    const { inputs } = this.phases[this.state.cells[RUN.settledPhase]];
    if (this.turns > 0) this.store({ inputs, numbers: this.settled.cells, bigints: stash.bigints, first: 0 });
    return ending;
  }

  /** Those of the turn that is under way, from a position on. */
  private results(first: number): Results {
    const { inputs } = this.phase;
    return { inputs, numbers: stash.numbers, bigints: stash.bigints, first: this.kernel.layout.results + first };
  }

  private store(results: Results): void {
    const { numbers, first } = results;
    const swapped = this.turn.swaps.map((swap): Output => ({ ...swap, value: ["slot", numbers[first + swap.result]] }));
    storeOutputs([...this.kernel.kernel.outputs, ...swapped], results);
  }
}
