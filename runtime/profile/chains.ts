// What the profile says of chains: those that began at one loop share a row.
import type { ChainReport } from "../observe/observer";
import { withoutFolder } from "./places";
import type { Row } from "./table";

interface Kind {
  count: number;
  readonly members: Set<Row>;
  readonly text: string;
}

interface Totals {
  milliseconds: number;
  /** By depth, tile and cause. */
  readonly kinds: Map<string, Kind>;
}

export class ChainTotals {
  private readonly byPlace = new Map<string, Totals>();

  /** `members` has a row for each loop and exchange, in order. */
  add({ tile, cause, milliseconds }: ChainReport, members: readonly Row[]): void {
    const { place } = members[0];
    const totals = this.byPlace.get(place) ?? { milliseconds: 0, kinds: new Map<string, Kind>() };
    const loops = members.filter(({ what }) => what === "loop").length;
    const tiles = tile?.filter((size, d) => d === 0 || size > 1).join(" \u00d7 ");
    const text = [
      `${loops} loop${loops === 1 ? "" : "s"} deep`,
      tiles === undefined ? "not tiled, as that would not pay" : `in tiles of ${tiles}`,
      `ended by ${cause.replace(/^.*?(\w+)\(.*/s, "$1()")}`,
    ].join(", ");
    const kind = totals.kinds.get(text) ?? { count: 0, members: new Set<Row>(), text };
    for (const member of members) kind.members.add(member);
    kind.count++;
    totals.milliseconds += milliseconds;
    totals.kinds.set(text, kind);
    this.byPlace.set(place, totals);
  }

  rows(lineOf: (place: string) => string): Row[] {
    const nameOf = ({ place, what }: Row): string => `${what} at ${withoutFolder(lineOf(place))}`;
    return [...this.byPlace].map(([place, { milliseconds, kinds }]): Row => {
      const all = [...kinds.values()];
      const members = new Set(all.flatMap(kind => [...kind.members].map(nameOf)));
      const notes = [
        `Chained: ${[...members].join(", ")}.`,
        ...all.map(({ count, text }) => `${count === 1 ? "Once" : `${count} times`}: ${text}.`),
      ];
      const calls = all.reduce((total, { count }) => total + count, 0);
      return {
        place,
        what: "chain",
        tier: undefined,
        reason: undefined,
        notes,
        calls,
        milliseconds,
        waitMs: 0,
        bytes: 0,
      };
    });
  }
}
