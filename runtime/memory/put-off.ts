/** While `chain/` has put off any loops, `finish` runs them. */
export const putOff: { finish: ((cause: string) => void) | undefined } = { finish: undefined };

/** `cause` is a phrase for the profile, or a text that names a call, such as `The argument of sum()`. */
export function catchUp(cause: string): void {
  putOff.finish?.(cause);
}
