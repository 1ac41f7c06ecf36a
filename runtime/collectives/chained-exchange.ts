// A collective as an entry of a chain: a halo exchange, or a call that only has to be agreed on.
import type { Border, ExchangeEntry } from "../chain/entries";
import { geometryOf } from "../chain/geometry";
import { host } from "../host";
import type { Storage } from "../memory/storage";
import type { DistArray } from "../model/array";
import type { Group } from "../model/group";
import { world } from "../model/world";
import { observers } from "../observe/observer";
import type { Charge } from "../observe/observer";
import type { Call, Postponement } from "../transport/transport";
import type { Side } from "./walls";

/** Undefined if it uses the sides of a dimension that runs in none of a chain's directions. */
export function bordersOf(array: DistArray, sides: readonly Side[]): Border[] | undefined {
  const borders: Border[] = [];
  if (array.storage.data.length === 0 || !array.group.member()) return borders;
  const geometry = geometryOf(array);
  for (let d = 0; d < sides.length; d++) {
    const { lo, hi, ends } = sides[d];
    if (lo + hi === 0) continue;
    const { range } = array.axes[d];
    const direction = geometry.dimensions.indexOf(geometry.dimensionOf(array.axes[d]));
    if (direction < 0) return undefined;
    const [{ index, count }] = range.localRuns();
    const width = Math.max(lo, hi) + (ends === "mirror" ? 1 : 0);
    if (ends !== "edge" || index > 0) borders.push({ direction, side: "low", edge: 0, width });
    if (ends !== "edge" || index + count < range.extent)
      borders.push({ direction, side: "high", edge: count - 1, width });
  }
  return borders;
}

export class ChainedExchange implements ExchangeEntry, Postponement {
  readonly kind = "exchange";
  readonly storages: readonly [Storage];
  readonly charge: Charge | undefined = observers.charge?.();
  readonly place: Postponement["place"] = world.transport.count > 1 ? host.markPosition() : undefined;
  isAlone = false;
  private readonly group: Group = world.active;

  constructor(
    array: DistArray,
    readonly borders: readonly Border[],
    private readonly call: Call,
    private readonly exchange: () => void,
  ) {
    this.storages = [array.storage];
  }

  run(): boolean {
    world.transport.begin(this.call, this.group, this);
    this.exchange();
    return !this.isAlone;
  }
}
