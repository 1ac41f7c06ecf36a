import { brokenAssumption } from "./assumptions";
import { obstacleToDense } from "./density";
import { LevelFrame } from "./level-frame";
import { ReferenceFrame } from "./reference-frame";
import { Refusal } from "./refusal";
import type { Site } from "./site";

/** What a compiled nest needs to run without checks. */
export interface Frame {
  readonly levels: readonly LevelFrame[];
  readonly references: readonly ReferenceFrame[];
  /** What keeps a numeric body from its kernel, and from the kernel's dense entry point. */
  unproved: string | undefined;
  sparse: string | undefined;
  /** Whether the dense entry point's assumptions hold, and every offset fits in 31 bits. */
  compact: boolean;
  /** For loops in a file where these names mean something else. */
  readonly standard: typeof STANDARD;
}

const STANDARD = { Math, Number, BigInt };

/** The guard hoisted above a nest. It throws, and changes nothing, unless every access obeys the subscript rules. */
export function proveFrame(site: Site, inputs: readonly unknown[]): Frame {
  const levels: LevelFrame[] = [];
  const references: ReferenceFrame[] = [];
  for (const level of site.levels)
    levels.push(new LevelFrame(level, inputs[level.header], level.parent < 0 ? undefined : levels[level.parent]));
  for (const reference of site.references) references.push(new ReferenceFrame(reference, inputs, levels));
  for (const { input, name, type } of site.kernel?.scalars ?? [])
    if (typeof inputs[input] !== type) throw new Refusal(`${name} is not a ${type}`);
  const frame: Frame = {
    levels,
    references,
    unproved: undefined,
    sparse: undefined,
    compact: false,
    standard: STANDARD,
  };
  if (site.kernel !== undefined) {
    frame.unproved = brokenAssumption(site, site.kernel, frame, inputs);
    frame.sparse = frame.unproved ?? obstacleToDense(site, frame);
    frame.compact = frame.sparse === undefined && references.every(({ data }) => data.length < 2 ** 31);
  }
  return frame;
}

/** Whether some level has no locations on this process. */
export const isIdle = (frame: Frame): boolean => frame.levels.some(level => level.runs.length === 0);
