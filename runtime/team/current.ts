import { world } from "../model/world";
import type { Member } from "./member";

/** The module may load another copy of hpts, which must find the same member. */
const KEY = Symbol.for("hpts.member");
const globals = globalThis as { [KEY]?: Member };

/** Undefined on a thread that no team started. */
export const currentMember = (): Member | undefined => globals[KEY];

export const becomeMember = (create: () => Member): Member => (globals[KEY] ??= create());

export function reportProgress(value: unknown): void {
  const member = currentMember();
  member?.checkpoint();
  if (member !== undefined && world.active.ownRank === 0) member.progress(value);
}
