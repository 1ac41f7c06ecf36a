interface PutOff {
  /** While `chain/` has put off any loops, this runs them. */
  finish: ((cause: string) => void) | undefined;
  /** Set by whatever would end a chain, whether or not there is one. */
  wasNeeded: boolean;
}

export const putOff: PutOff = { finish: undefined, wasNeeded: false };

/** `cause` is a phrase for the profile, or a text that names a call, such as `The argument of sum()`. */
export function catchUp(cause: string): void {
  putOff.wasNeeded = true;
  putOff.finish?.(cause);
}
