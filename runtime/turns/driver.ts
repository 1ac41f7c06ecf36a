// What runs turns natively, and the memory of the records that it reads.
import type { BinaryTransfer } from "../collectives/move/transfer";
import type { Engine, Table } from "../native/transfers/table";
import { FIELDS } from "../native/turns/records";
import type { Fields, RecordName } from "../native/turns/records";

/** Its `run` takes the address of a `Run`. */
export interface Driver extends Engine {
  readonly Table: typeof Table;
  isShort(transfer: BinaryTransfer, carrier: Engine["carrier"]): boolean;
}

/** Doubles that native code can reach. */
export interface Block {
  readonly cells: Float64Array;
  readonly address: number;
}

/** The blocks of one run, which last as long as it does. */
export class Blocks {
  private readonly held: ArrayBufferView[] = [];

  constructor(readonly driver: Driver) {}

  /** Keeps a view alive, and gives its address. */
  hold(view: ArrayBufferView): number {
    this.held.push(view);
    return this.driver.native.addressOf(view);
  }

  zeros(length: number): Block {
    // Without a buffer of its own, a short typed array lies where the collector moves it. An empty one has no address.
    const cells = new Float64Array(new ArrayBuffer(8 * (length + 1)));
    return { cells, address: this.hold(cells) };
  }

  list(values: readonly number[]): Block {
    const block = this.zeros(values.length);
    block.cells.set(values);
    return block;
  }

  /** One after another. A field that is left out is 0. */
  records<Name extends RecordName>(name: Name, records: readonly Partial<Fields<Name>>[]): Block {
    const fields = FIELDS[name] as readonly (keyof Fields<Name>)[];
    return this.list(records.flatMap(record => fields.map(field => record[field] ?? 0)));
  }
}
