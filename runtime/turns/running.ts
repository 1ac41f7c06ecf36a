import type { Place } from "../observe/observer";

/** The call that JavaScript is making for a turn, whose line is on no stack. */
export const running: { place: Place | undefined } = { place: undefined };
