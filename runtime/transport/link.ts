import type { LinkState } from "./snapshot";

/** What every transport keeps about a peer, for snapshots. */
export class Link implements LinkState {
  sends = 0;
  receives = 0;
  sending = false;
  receiving = false;

  constructor(readonly peer: number) {}
}

export function linkStates(links: readonly (Link | undefined)[]): LinkState[] {
  return links.filter(link => link !== undefined).map(({ peer, sends, receives, sending, receiving }) => ({ peer, sends, receives, sending, receiving }));
}
