import type { Traffic, Transport } from "./transport";

/** A run of one process, which has no peers to talk to. */
export class SoloTransport implements Transport {
  readonly id: number = 0;
  readonly count: number = 1;
  readonly traffic: Traffic = { messages: 0, bytes: 0, waitMs: 0 };

  begin(): void {}

  exchange(): void {}
}
