// Opens the native way to run a chain's tiles, when the first chain is tiled.
import type { TileRunner } from "../chain/run";
import { area } from "../compiled/area";
import { observers } from "../observe/observer";
import type { NativeTier } from "./native-tier";

export function lazyTileRunner(tier: NativeTier): TileRunner {
  let runner: TileRunner | undefined;
  return (cores, tiling) => {
    // Only a nest that may be native opens the tier.
    const native = runner === undefined && tier.isOpen() ? tier.open() : undefined;
    if (typeof native === "object") {
      const waits = process.env.HPTS_TIER === "native";
      runner = tier.load().tileRunnerOf(native, area().cells, waits, () => observers.routine?.("tiles"));
    }
    return runner?.(cores, tiling) ?? false;
  };
}
