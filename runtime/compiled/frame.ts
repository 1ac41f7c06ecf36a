import { LevelFrame } from "./level-frame";
import { ReferenceFrame, wrongGuess } from "./reference-frame";
import type { Reference, Signature } from "./site";

/** What a compiled nest needs to run without checks. */
export interface Frame {
  readonly levels: readonly LevelFrame[];
  readonly references: readonly ReferenceFrame[];
  /** For output of version 1: whether to take its shortcuts, and the objects whose names a program may have reused. */
  readonly compact: false;
  readonly standard: typeof STANDARD;
}

const STANDARD = { Math, Number, BigInt };

/** The proof above a nest. It throws, and changes no element, unless every access obeys the subscript rules. */
export function proveFrame(signature: Signature, inputs: readonly unknown[]): Frame {
  const levels: LevelFrame[] = [];
  const references: ReferenceFrame[] = [];
  for (const level of signature.levels)
    levels.push(new LevelFrame(level, inputs[level.header], level.parent < 0 ? undefined : levels[level.parent]));
  for (const reference of signature.references)
    references.push(
      reference.guessed ? guess(reference, inputs, levels) : new ReferenceFrame(reference, inputs, levels),
    );
  return { levels, references, compact: false, standard: STANDARD };
}

function guess(reference: Reference, inputs: readonly unknown[], levels: readonly LevelFrame[]): ReferenceFrame {
  try {
    return new ReferenceFrame(reference, inputs, levels);
  } catch {
    return wrongGuess(reference);
  }
}
