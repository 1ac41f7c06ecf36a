import { chain } from "../chain/chain";
import type { Border } from "../chain/entries";
import { show } from "../errors/catalogue";
import { collectiveErrors } from "../errors/collectives";
import { badArgument, checkInteger, checkOptions } from "../model/arguments";
import { checkLiveArray } from "../model/array";
import type { DistArray } from "../model/array";
import { hasGhosts } from "../model/range";
import { world } from "../model/world";
import { ChainedExchange, bordersOf } from "./chained-exchange";
import { checkCopies } from "./copies";
import { transferOf } from "./move/transfer";
import { PlanCache } from "./plan/cache";
import { callOf } from "./plan/call";
import { layoutOf } from "./plan/layout";
import { haloLink, windowLink } from "./plan/links";
import { FROM, TO, routesOf } from "./plan/routes";
import type { TransferPlan } from "./remap";
import { fillWalls, wallValues, wallsOf } from "./walls";
import type { Side, Walls } from "./walls";

const MODES = ["edge", "cyclic", "none", "clamp", "mirror", "symmetric", "constant"] as const;
const OPTIONS = ["width", "mode", "value"];

type Mode = (typeof MODES)[number];
type Width = number | readonly [lo: number, hi: number];

export interface HaloOptions {
  readonly width?: Width | readonly Width[];
  readonly mode?: Mode | readonly Mode[];
  readonly value?: unknown;
}

interface HaloPlan extends TransferPlan {
  /** Undefined unless a mode is "constant". */
  readonly walls: Walls | undefined;
  readonly sides: readonly Side[];
  readonly width: number;
  /** For whole arrays, once a chain has asked. */
  borders: readonly Border[] | undefined;
}

/** The options are `lo, hi, mode` for each dimension, or none for the defaults. */
const halos = new PlanCache<HaloPlan>((layout, _, options) => {
  const settings = layout.ranges.map(({ ghostLo, ghostHi }, d) =>
    options.length === 0 ? [ghostLo, ghostHi, 0] : options.slice(3 * d, 3 * d + 3),
  );
  const call = callOf("writeHalo", [layout], settings.map(([lo, hi, mode]) => `${MODES[mode]} ${lo}+${hi}`).join(", "));
  const sides = settings.map(([lo, hi, mode]): Side => {
    const ends = MODES[mode];
    return ends === "none" ? { lo: 0, hi: 0, ends: "edge" } : { lo, hi, ends };
  });
  const links = sides.map(({ lo, hi, ends }, d) => {
    const axis = layout.axes[d];
    return lo + hi === 0 ? windowLink(axis, axis) : haloLink(axis, lo, hi, ends === "constant" ? "edge" : ends);
  });
  const routes = routesOf(layout, layout, links);
  return {
    call,
    sides,
    width: Math.max(0, ...sides.map(({ lo, hi }) => Math.max(lo, hi))),
    borders: undefined,
    walls: sides.some(({ ends }) => ends === "constant") ? wallsOf(layout, sides) : undefined,
    transfer: transferOf(layout.dtype, {
      ...routes,
      local: routes.local.filter(({ starts }) => starts[FROM] !== starts[TO]),
    }),
  };
});

export function haloPlanOf(array: DistArray, options: HaloOptions | undefined): HaloPlan {
  const layout = layoutOf(array);
  return halos.get(layout, layout, options === undefined ? undefined : settingsOf(array, options));
}

export function writeHalo(array: DistArray, options?: HaloOptions): void {
  const layout = layoutOf(checkLiveArray("The argument of writeHalo()", array));
  const plan = haloPlanOf(array, options);
  const values = plan.walls && wallValues(array, options!.value);
  if (chain.isOpen) chain.noteExchange(plan.width);
  if (chain.starter !== undefined) {
    if (!layout.hasCopies && putOff(array, plan, values)) return;
    chain.finish("a writeHalo that cannot be put off");
  }
  world.transport.begin(plan.call, world.active);
  if (layout.hasCopies) checkCopies("writeHalo", array);
  exchange(array, plan, values);
}

function exchange(array: DistArray, { transfer, walls }: HaloPlan, values: unknown[] | undefined): void {
  transfer.run(array.storage, array.offset, array.storage, array.offset);
  if (walls !== undefined) fillWalls(array, walls, values!);
}

function putOff(array: DistArray, plan: HaloPlan, values: unknown[] | undefined): boolean {
  if (array.dtype === "object" || array.storage.isExposed) return false;
  const borders = array.isWhole ? (plan.borders ??= bordersOf(array, plan.sides)) : bordersOf(array, plan.sides);
  if (borders === undefined) return false;
  world.transport.checkpoint?.();
  chain.add(new ChainedExchange(array, borders, plan.call, () => exchange(array, plan, values)));
  return true;
}

/** By rank, reused from call to call. */
const settingsLists: number[][] = [];

function settingsOf({ axes }: DistArray, options: HaloOptions): number[] {
  checkOptions("writeHalo()", options, OPTIONS);
  const { width, mode = "edge" } = options;
  const rank = axes.length;
  const settings = (settingsLists[rank] ??= []);
  // Two numbers for an array of rank 2 are one width for each dimension.
  const widthEach = Array.isArray(width) && width.length === rank;
  if (Array.isArray(mode) && mode.length !== rank)
    throw badArgument("The mode of writeHalo()", mode, `one mode, or one for each of the ${rank} dimensions`);
  for (let d = 0; d < rank; d++) {
    const { range } = axes[d];
    const { ghostLo, ghostHi } = range;
    const own: unknown = widthEach ? width[d] : width;
    const ownMode = Array.isArray(mode) ? mode[d] : mode;
    if (Array.isArray(own) && own.length !== 2)
      throw badArgument(
        "The width of writeHalo()",
        width,
        `a number or [lo, hi], or one of these for each of the ${rank} dimensions`,
      );
    const lo =
      own === undefined ? ghostLo : checkInteger("A width of writeHalo()", Array.isArray(own) ? own[0] : own, 0);
    const hi =
      own === undefined ? ghostHi : checkInteger("A width of writeHalo()", Array.isArray(own) ? own[1] : own, 0);
    if (!MODES.includes(ownMode))
      throw badArgument("A mode of writeHalo()", ownMode, `one of ${MODES.map(show).join(", ")}`);
    // One width for all dimensions is meant for those that have ghost cells.
    const skipped =
      ownMode === "none" || (!widthEach && ghostLo + ghostHi === 0 && axes.some(axis => hasGhosts(axis.range)));
    if (!skipped && (lo > ghostLo || hi > ghostHi))
      throw collectiveErrors.HALO_TOO_WIDE({ lo, hi, dimension: d, range, ghostLo, ghostHi });
    settings[3 * d] = skipped ? 0 : lo;
    settings[3 * d + 1] = skipped ? 0 : hi;
    settings[3 * d + 2] = MODES.indexOf(ownMode);
  }
  return settings;
}
