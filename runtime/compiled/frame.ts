import { LevelFrame } from "./level-frame";
import { ReferenceFrame } from "./reference-frame";
import type { Signature } from "./site";

/** What a compiled nest needs to run without checks. */
export interface Frame {
  readonly levels: readonly LevelFrame[];
  readonly references: readonly ReferenceFrame[];
}

/** The guard hoisted above a nest. It throws, and changes nothing, unless every access obeys the subscript rules. */
export function proveFrame(signature: Signature, inputs: readonly unknown[]): Frame {
  const levels: LevelFrame[] = [], references: ReferenceFrame[] = [];
  for (const level of signature.levels) levels.push(new LevelFrame(level, inputs[level.header], level.parent < 0 ? undefined : levels[level.parent]));
  for (const reference of signature.references) references.push(new ReferenceFrame(reference, inputs, levels));
  return { levels, references };
}
