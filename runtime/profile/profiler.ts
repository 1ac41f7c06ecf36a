import type { Transport } from "../transport/transport";
import type { Details, observers } from "../observe/observer";
import { notesOn } from "./notes";

/** One process's totals for one loop on one tier, or for one call of a collective. */
export interface Row {
  /** `file:line`, and a column where it came from a stack. */
  readonly place: string;
  /** "loop", or the collective's name. */
  readonly what: string;
  readonly tier: string | undefined;
  readonly reason: string | undefined;
  /** What became of each innermost loop, and what was in the way. */
  notes: readonly string[];
  calls: number;
  milliseconds: number;
  waitMs: number;
  bytes: number;
}

type Callable = (...values: never[]) => unknown;

/** How the platform finds places in the program, as `file:line:column`. */
export interface Stacks {
  callerPosition(): string | undefined;
  positionOfCallTo(callee: () => unknown): string | undefined;
  mapPositions(text: string): string;
}

/** Keeps this process's totals. */
export class Profiler {
  private readonly totals = new Map<string, Row>();
  private readonly noted = new Map<Row, Details | undefined>();

  constructor(
    private readonly transport: Transport,
    private readonly stacks: Stacks,
  ) {}

  readonly loop: NonNullable<typeof observers.loop> = (outcome, milliseconds) => {
    const { site, tier, reason, details, notNative } = outcome;
    const row = this.row(
      site === undefined || site.line === 0 ? this.stacks.callerPosition() : `${site.file}:${site.line}`,
      "loop",
      tier,
      reason,
    );
    if (row.calls === 0 || details !== this.noted.get(row) || notNative !== undefined)
      row.notes = [...new Set([...row.notes, ...notesOn(outcome)])];
    this.noted.set(row, details);
    row.calls++;
    row.milliseconds += milliseconds;
  };

  timed(name: string, collective: Callable): Callable {
    const { traffic } = this.transport;
    const wrapper = (...values: never[]): unknown => {
      const row = this.row(this.stacks.positionOfCallTo(wrapper), name);
      const { bytes, waitMs } = traffic;
      const start = performance.now();
      try {
        return collective(...values);
      } finally {
        row.milliseconds += performance.now() - start;
        row.calls++;
        row.bytes += traffic.bytes - bytes;
        row.waitMs += traffic.waitMs - waitMs;
      }
    };
    return wrapper;
  }

  /** With each place as a line of the original source. */
  rows(): Row[] {
    return [...this.totals.values()].map(row =>
      /:\d+:\d+$/.test(row.place) ? { ...row, place: this.stacks.mapPositions(row.place).replace(/:\d+$/, "") } : row,
    );
  }

  private row(place = "(unknown)", what: string, tier?: string, reason?: string): Row {
    const key = `${place} ${what} ${tier} ${reason}`;
    let row = this.totals.get(key);
    if (row === undefined)
      this.totals.set(
        key,
        (row = { place, what, tier, reason, notes: [], calls: 0, milliseconds: 0, waitMs: 0, bytes: 0 }),
      );
    return row;
  }
}
