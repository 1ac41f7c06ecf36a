import type { Settings } from "../team/platform";
import type { Reply } from "../team/protocol";
import type { Thrown } from "../team/remote-error";
import type { ThreadOptions } from "../transport/threads/thread-transport";

/** The first message that a worker gets. The rest are orders. */
export interface Seat extends ThreadOptions {
  readonly abandoned: Int32Array;
  readonly env: Settings;
}

/** From a worker to the page. It is lost when it closes itself, or throws outside a call. */
export type Message = Reply | { readonly kind: "lost"; readonly thrown: Thrown };

/** A place is all the positions on a stack, joined by this, until the page has the source maps to pick the program's. */
export const CALLED_FROM = " < ";

export const POSITION = /((?:https?|file):\/\/\S+?):(\d+):(\d+)(?=[\s)]|$)/g;
