// Stand-ins for the columns that a guard gathers from plain arrays.
import { StandIn, fieldOf, orUndefined, plain } from "./stand-in";
import type { Primitive, Value } from "./stand-in";

/** A few items show the categories of a long list. */
const MOST_ITEMS = 16;

/** Values with the same `key` are of one category. */
interface Category {
  readonly name: string;
  readonly key: unknown;
}

export class Column extends StandIn {
  private readonly categories: readonly unknown[];

  /** `numbers` is the category of the numbers, where their values do not tell it. */
  constructor(
    readonly values: readonly (Primitive | StandIn)[],
    private readonly numbers = values.every(value => typeof value !== "number" || (value | 0) === value)
      ? "integer"
      : "number",
  ) {
    const categories = new Map(values.map(value => categoryOf(value, numbers)).map(({ key, name }) => [key, name]));
    super(`column ${[...categories.values()].join("|") || numbers}`, { field: () => values.length });
    this.categories = [...categories.keys()];
  }

  only(position: number): Column {
    const values = this.values.filter(value => categoryOf(value, this.numbers).key === this.categories[position]);
    return new Column(values, this.numbers);
  }
}

function categoryOf(value: Primitive | StandIn, numbers: string): Category {
  const trait = value instanceof StandIn ? value.trait : value === null ? "null" : typeof value;
  if (/^(?:function|builtin|accessor|string|range|header|group|location)/.test(trait))
    return { name: "same", key: value };
  const name = trait === "number" ? numbers : trait.replace(/^typed/, "rows");
  return { name, key: name };
}

/** `read` takes note of guesses. */
export function itemsOf(source: StandIn, isWide: boolean, read: (value: Value) => Primitive | StandIn): Column {
  const lists = source instanceof Column ? (source.values as readonly StandIn[]) : [source];
  const values = lists.slice(0, MOST_ITEMS).flatMap(list => {
    const length = Math.min(MOST_ITEMS, Number(plain(orUndefined(list.get("length")))));
    return Array.from({ length }, (_, k) => read(orUndefined(fieldOf(list, String(k)))));
  });
  const trait = lists[0]?.trait ?? "list";
  return new Column(values, trait.startsWith("typed") ? trait : isWide ? "number" : undefined);
}
