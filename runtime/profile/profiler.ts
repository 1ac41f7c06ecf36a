import { now } from "../clock";
import type { Transport } from "../transport/transport";
import type { Charge, Details, observers } from "../observe/observer";
import { ChainTotals } from "./chains";
import { notesOn, withCallAt } from "./notes";
import { Places, withoutFolder } from "./places";
import type { Stacks } from "./places";
import type { Row } from "./table";

const COSTS = ["milliseconds", "waitMs", "bytes"] as const;

type Callable = (...values: never[]) => unknown;

/** Keeps this process's totals. */
export class Profiler {
  private readonly totals = new Map<string, Row>();
  private readonly places: Places;
  private readonly chains = new ChainTotals();
  /** That of the running nest or collective, if it has been put off; and the rows of the earlier ones. */
  private open: Charge | undefined = undefined;
  private readonly owners = new Map<Charge, Row>();
  /** What all chains have cost, and when the last ended. None of it belongs to the call that made one run. */
  private readonly chained: Charge = { milliseconds: 0, waitMs: 0, bytes: 0 };
  private lastChain = { end: -Infinity, milliseconds: 0 };
  private readonly noted = new Map<Row, Details | undefined>();

  constructor(
    private readonly transport: Transport,
    private readonly stacks: Stacks,
  ) {
    this.places = new Places(stacks);
  }

  readonly loop: NonNullable<typeof observers.loop> = (outcome, milliseconds) => {
    const { site, tier, reason, details, notNative, notChained } = outcome;
    const row = this.row(this.places.ofLoop(site), "loop", tier, reason);
    if (row.calls === 0 || details !== this.noted.get(row) || (notNative ?? notChained) !== undefined)
      row.notes = [...new Set([...row.notes, ...notesOn(outcome)])];
    this.noted.set(row, details);
    row.calls++;
    const { lastChain } = this;
    row.milliseconds += milliseconds - (lastChain.end > now() - milliseconds ? lastChain.milliseconds : 0);
    this.adopt(row);
  };

  readonly charge = (): Charge => (this.open = { milliseconds: 0, waitMs: 0, bytes: 0 });

  readonly chain: NonNullable<typeof observers.chain> = report => {
    const rows = report.charges.map(charge => this.owners.get(charge)!);
    report.charges.forEach((charge, k) => {
      for (const key of COSTS) rows[k][key] += charge[key];
      this.chained.waitMs += charge.waitMs;
      this.chained.bytes += charge.bytes;
    });
    this.owners.clear();
    this.chained.milliseconds += report.milliseconds;
    this.lastChain = { end: now(), milliseconds: report.milliseconds };
    this.chains.add(report, rows);
  };

  private adopt(row: Row): void {
    if (this.open !== undefined) this.owners.set(this.open, row);
    this.open = undefined;
  }

  timed(name: string, collective: Callable): Callable {
    const { traffic } = this.transport;
    const { chained } = this;
    const ownCost = (): Charge => ({
      milliseconds: now() - chained.milliseconds,
      waitMs: traffic.waitMs - chained.waitMs,
      bytes: traffic.bytes - chained.bytes,
    });
    const wrapper = (...values: never[]): unknown => {
      const row = this.row(this.stacks.positionOfCallTo(wrapper), name);
      const before = ownCost();
      try {
        return collective(...values);
      } finally {
        const after = ownCost();
        for (const key of COSTS) row[key] += after[key] - before[key];
        row.calls++;
        this.adopt(row);
      }
    };
    return wrapper;
  }

  /** With each place as a line of the original source. */
  rows(): Row[] {
    const { lineOf } = this.places;
    return [...this.totals.values(), ...this.chains.rows(lineOf)].map(row => {
      const place = lineOf(row.place);
      return { ...row, place, notes: row.notes.map(note => withCallAt(withoutFolder(place), note)) };
    });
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
