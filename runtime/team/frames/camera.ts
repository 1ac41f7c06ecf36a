// A process's side of the frames: where they are drawn, and when the application is told.
import { canShareMemory } from "../../transport/threads/mailboxes";
import { Reel } from "./reel";
import type { Offer } from "./reel";

/** Without shared memory nothing tells when a frame was taken, so they are sent a little faster than displays show them. */
const INTERVAL_MS = 12;

export class Camera {
  private reel: Reel | undefined;
  private isNewCall = true;
  private unsent: Uint8Array<ArrayBuffer> | undefined;
  private sentAt = -Infinity;

  constructor(private readonly send: (offer: Offer, transfer?: ArrayBuffer[]) => void) {}

  /** `fill` writes a frame of this many bytes. */
  shoot(bytes: number, fill: (frame: Uint8Array) => void): void {
    if (canShareMemory()) {
      if (this.reel === undefined || this.reel.capacity < bytes) this.reel = Reel.create(bytes);
      if (this.isNewCall) this.reel.rewind();
      this.isNewCall = false;
      fill(this.reel.blank());
      if (this.reel.publish()) this.send(this.reel.buffer);
    } else {
      if (this.unsent?.length !== bytes) this.unsent = new Uint8Array(bytes);
      fill(this.unsent);
      if (performance.now() - this.sentAt >= INTERVAL_MS) this.flush();
    }
  }

  /** At the end of a call. */
  finish(): void {
    this.isNewCall = true;
    this.flush();
  }

  private flush(): void {
    if (this.unsent === undefined) return;
    this.send(this.unsent.buffer, [this.unsent.buffer]);
    this.unsent = undefined;
    this.sentAt = performance.now();
  }
}
