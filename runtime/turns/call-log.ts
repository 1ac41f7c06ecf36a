// The collectives that the driver has begun. The ledger learns of them only before JavaScript needs it.
import { world } from "../model/world";
import { FIELDS, LOG_LENGTH, positionsIn } from "../native/turns/records";
import type { Ledger } from "../transport/ledger";
import type { Blocks } from "./driver";
import type { Route } from "./routes";

const LOG = positionsIn("Log");
const BEGUN = positionsIn("Begun");

export class CallLog {
  /** By their ids. */
  readonly routes: Route[] = [];
  /** Of a `Log`, which a ring of `Begun`s follows. */
  readonly address: number;
  private readonly cells: Float64Array;
  /** A process that is alone needs none. */
  private readonly ledger: Ledger | undefined;

  constructor(blocks: Blocks) {
    ({ address: this.address, cells: this.cells } = blocks.zeros(FIELDS.Log.length + LOG_LENGTH * FIELDS.Begun.length));
    this.ledger = blocks.driver.carrier.transport?.ledger;
  }

  /** Goes on from the ledger's last call. */
  open(): void {
    if (this.ledger !== undefined) this.cells[LOG.stamp] = this.ledger.stampOf(world.active);
  }

  /** Empties it into the ledger. */
  close(): void {
    const { cells, ledger, routes } = this;
    if (ledger === undefined) return;
    const begun = cells[LOG.begun];
    const first = Math.max(0, begun - LOG_LENGTH);
    for (let k = first; k < begun; k++) {
      const record = FIELDS.Log.length + (k % LOG_LENGTH) * FIELDS.Begun.length;
      if (k === first) ledger.skip(world.active, first, cells[record + BEGUN.stamp]);
      ledger.begin(routes[cells[record + BEGUN.route]].callOf(cells[record + BEGUN.count]), world.active);
    }
    cells[LOG.begun] = 0;
  }
}
