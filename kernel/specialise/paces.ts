// What a dense kernel is told of an array's layout, where that is not the usual one.
import type { Subscript } from "../../runtime/compiled/site";
import type { Slot } from "../../runtime/compiled/variant";
import type { Specialiser } from "./specialiser";

/** For an array whose last dimension a level subscripts, as one on a strided subrange. Undefined if it keeps the level's pace. */
export function ownPaceOf({ guard, program }: Specialiser, array: Slot, level: number | undefined): number | undefined {
  if (level === undefined || program.mode !== "dense" || program.levels[level].pace === 0) return undefined;
  const { header, pace, moving = 1 } = program.levels[level];
  const own = guard.pinIf(found => found !== 0 && found * moving !== pace, "pace", [array, header]);
  return own && own * moving;
}

/** `cells` is the last subscript but one. */
export function cellLengthOf({ guard, program }: Specialiser, array: Slot, cells: Subscript): number | undefined {
  const level = cells.level === undefined ? undefined : program.levels[cells.level];
  if (program.mode !== "dense" || cells.location !== undefined || (level?.pace ?? 1) !== 1) return undefined;
  return guard.pinIf(length => length > 1, "cellLength", level === undefined ? [array] : [array, level.header]);
}
