// The items of plain arrays, and the fields of those items, gathered so that a kernel can index them.
import { layoutOf } from "../collectives/plan/layout";
import { host } from "../host";
import type { TypedArray } from "../memory/dtype";
import type { DistArray } from "../model/array";
import { Accessor, Marked, fieldOf, isWritable, traitOf } from "./traits";

/** Stands where a column has no value of its category. */
const GAP = Symbol("gap");
const MOST_CATEGORIES = 8;

type Row = unknown[] | TypedArray;

/** Where a column's values came from: `key` of each owner, or without one, all the items of each. */
export interface Provenance {
  readonly owners: readonly unknown[];
  readonly key?: string;
}

/** Values that differ only in their numbers or fields have one category. Any other is its own, unless it cannot be used at all. */
function categoryOf(value: unknown): unknown {
  if (typeof value === "number") return "number";
  if (value instanceof Accessor) return value.get ?? value.set;
  const trait = traitOf(value);
  if (trait === "string") return `=${value}`;
  if (trait.startsWith("view")) return "opaque views of distributed arrays";
  return /^(?:function|builtin|range|header|group|location)/.test(trait) ? value : trait.replace(/^typed/, "rows");
}

function nameOf(category: unknown, values: ArrayLike<unknown>, wide: boolean): string {
  if (typeof category !== "string" || category.startsWith("=")) return "same";
  if (category === "number")
    return wide ||
      !Array.prototype.every.call(values, value => typeof value !== "number" || Object.is(value | 0, value))
      ? "number"
      : "integer";
  if (!category.startsWith("array")) return category;
  const arrays = (values as unknown[]).filter(value => value !== GAP && categoryOf(value) === category) as DistArray[];
  return arrays.every(array => array.live && layoutOf(array) === layoutOf(arrays[0]))
    ? category
    : "opaque distributed arrays that are not laid out alike, or are disposed";
}

export class Column extends Marked {
  private gathered: TypedArray | undefined;

  private constructor(
    readonly values: Row,
    private readonly categories: readonly unknown[],
    names: readonly string[],
    readonly provenance: Provenance,
    private readonly wide: boolean,
  ) {
    super(`column ${names.length > MOST_CATEGORIES ? "opaque too many kinds of value" : names.join("|")}`);
  }

  private static of(values: unknown[], provenance: Provenance, wide: boolean): Column {
    const found = new Set<unknown>();
    let hasNumbers = false;
    for (let k = 0; k < values.length && found.size <= MOST_CATEGORIES; k++) {
      const value = values[k];
      if (typeof value === "number") hasNumbers = true;
      else if (value !== GAP) found.add(categoryOf(value));
    }
    // The order of the values should not make another variant.
    const named = [...found].filter(category => typeof category === "string").sort();
    const categories = [
      ...(hasNumbers || found.size === 0 ? ["number"] : []),
      ...named,
      ...[...found].filter(category => typeof category !== "string"),
    ];
    return new Column(
      values,
      categories,
      categories.map(category => nameOf(category, values, wide)),
      provenance,
      wide,
    );
  }

  private static ofIntegers(values: Int32Array<ArrayBuffer>): Column {
    return new Column(values, [], ["integer"], { owners: [] }, false);
  }

  /** The items of a plain array, or of all the arrays in a column. */
  static items(source: unknown[] | Column, wide: boolean): Column {
    const owners = (source instanceof Column ? source.present() : [source]) as Row[];
    const [first] = owners;
    if (ArrayBuffer.isView(first)) {
      const values = new (Object.getPrototypeOf(first.subarray(0, 0)).constructor as Float64ArrayConstructor)(
        new ArrayBuffer(owners.reduce((sum, row) => sum + row.length, 0) * first.BYTES_PER_ELEMENT),
      );
      owners.reduce((start, row) => (values.set(row as Float64Array, start), start + row.length), 0);
      return new Column(values, [], [traitOf(first)], { owners }, wide);
    }
    if (owners.some(row => host.hasNamedKeys(row as unknown[])))
      return new Column([], [], ["opaque more than its elements, such as one at a negative index"], { owners }, wide);
    if (owners.length === 1) return Column.of(first, { owners }, wide);
    const values: unknown[] = [];
    for (const row of owners) for (let k = 0; k < row.length; k++) values.push(row[k]);
    return Column.of(values, { owners }, wide);
  }

  pluck(key: string, wide: boolean): Column {
    const owners = this.values as unknown[];
    return Column.of(
      Array.from(owners, owner => (owner === GAP ? GAP : fieldOf(owner as object, key))),
      { owners, key },
      wide,
    );
  }

  starts(): Column {
    const starts = new Int32Array(this.values.length + 1);
    (this.values as (Row | typeof GAP)[]).forEach(
      (row, k) => (starts[k + 1] = starts[k] + (row === GAP ? 0 : row.length)),
    );
    return Column.ofIntegers(starts);
  }

  tags(): Column {
    return Column.ofIntegers(
      Int32Array.from(this.values as unknown[], value =>
        value === GAP ? 0 : this.categories.indexOf(categoryOf(value)),
      ),
    );
  }

  only(position: number): Column {
    const own = (value: unknown): unknown =>
      value !== GAP && categoryOf(value) === this.categories[position] ? value : GAP;
    return Column.of(Array.from(this.values as unknown[], own), this.provenance, this.wide);
  }

  /** Its values, without gaps. */
  present(): unknown[] {
    return (this.values as unknown[]).filter(value => value !== GAP);
  }

  distances(): Column | Marked {
    const addressOf = ({ storage, offset }: DistArray): number =>
      storage.address / (storage.data as TypedArray).BYTES_PER_ELEMENT + offset;
    const arrays = this.present() as DistArray[];
    const distances = (this.values as unknown[]).map(array =>
      array === GAP ? 0 : addressOf(array as DistArray) - addressOf(arrays[0]),
    );
    const fit =
      arrays.every(array => array.storage.address >= 0) && distances.every(distance => (distance | 0) === distance);
    return fit
      ? Column.ofIntegers(Int32Array.from(distances))
      : new Marked("opaque arrays that lie outside the WebAssembly heap");
  }

  get distinct(): boolean {
    const values = this.present();
    return new Set(values).size === values.length;
  }

  get writable(): boolean {
    const { owners, key } = this.provenance;
    return owners.every(
      owner =>
        owner === GAP ||
        (key === undefined ? !Object.isFrozen(owner) || ArrayBuffer.isView(owner) : isWritable(owner as object, key)),
    );
  }

  /** Its numbers or booleans, for a kernel. */
  get data(): TypedArray {
    const { values, trait } = this;
    if (ArrayBuffer.isView(values)) return values;
    if (this.gathered !== undefined) return this.gathered;
    const data = new (trait === "column integer" ? Int32Array : trait === "column boolean" ? Uint8Array : Float64Array)(
      values.length,
    );
    for (let k = 0; k < values.length; k++) if (values[k] !== GAP) data[k] = values[k] as number;
    return (this.gathered = data);
  }

  /** Gives what a kernel has stored in `data` to the arrays or objects that it came from. */
  scatter(): void {
    const {
      data,
      provenance: { owners, key },
    } = this;
    const at = (k: number): unknown => (this.trait === "column boolean" ? data[k] !== 0 : data[k]);
    let position = 0;
    for (const owner of owners as Record<string | number, unknown>[]) {
      if (key === undefined) for (let k = 0; k < (owner.length as number); k++) owner[k] = at(position++);
      else if ((owner as unknown) !== GAP) owner[key] = at(position++);
      else position++;
    }
  }
}
