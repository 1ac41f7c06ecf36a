import { TYPED_ARRAYS } from "../../memory/dtype";
import type { BinaryDType, TypedArray } from "../../memory/dtype";

export const BATCH_LENGTH = 1 << 17;

/** Collects a table's elements in batches of one length, which need not end where rows do. */
export class Batches {
  /** The next element goes to `current[used]`; then `advance` is called. */
  current: TypedArray;
  used = 0;
  readonly full: TypedArray[] = [];
  private spare: TypedArray | undefined;
  /** What stands for an empty cell: NaN where the dtype has it. */
  readonly gap: number | bigint;

  constructor(private readonly dtype: BinaryDType) {
    this.current = new TYPED_ARRAYS[dtype](BATCH_LENGTH);
    this.gap = dtype === "int64" ? 0n : dtype.startsWith("float") ? NaN : 0;
  }

  advance(): void {
    if (++this.used < BATCH_LENGTH) return;
    this.full.push(this.current);
    this.current = this.spare ?? new TYPED_ARRAYS[this.dtype](BATCH_LENGTH);
    this.spare = undefined;
    this.used = 0;
  }

  push(value: number | bigint): void {
    this.current[this.used] = value;
    this.advance();
  }

  /** Yields the full batches, each of which is good until the next is asked for. */
  *drain(): Generator<TypedArray> {
    for (const batch of this.full.splice(0)) {
      yield batch;
      this.spare = batch;
    }
  }

  finish(): void {
    this.full.push(this.current.subarray(0, this.used));
  }
}
