import { badArgument, checkOptions } from "../model/arguments";
import type { Client } from "./crew";
import type { Offer } from "./frames/reel";
import { Screen, checkCanvas } from "./frames/screen";
import type { Outlets } from "./frames/screen";
import type { Platform } from "./platform";
import type { Task } from "./protocol";

export interface CallOptions extends Outlets {
  readonly signal?: AbortSignal;
  readonly onProgress?: (value: unknown) => void;
}

export function checkCallOptions(options: CallOptions): void {
  checkOptions("team.with()", options ?? null, ["signal", "onProgress", "canvas", "onFrame"]);
  const { signal, onProgress, canvas, onFrame } = options;
  if (signal !== undefined && typeof signal?.addEventListener !== "function")
    throw badArgument("The signal option", signal, "an AbortSignal");
  for (const [name, listener] of Object.entries({ onProgress, onFrame }))
    if (listener !== undefined && typeof listener !== "function")
      throw badArgument(`The ${name} option`, listener, "a function");
  if (canvas !== undefined) checkCanvas(canvas);
}

/** A task and its caller, from when it joins the queue until its promise settles. */
export class Job implements Client {
  readonly result: Promise<unknown>;
  settled = false;
  private readonly screen: Screen;
  private fulfil!: (value: unknown) => void;
  private fail!: (error: unknown) => void;
  private readonly onAbort = (): void => this.cancel(this, this.options.signal!.reason);

  constructor(
    readonly task: Task,
    private readonly options: CallOptions,
    private readonly cancel: (job: Job, reason: unknown) => void,
    platform: Platform,
  ) {
    this.screen = new Screen(options, show => platform.whenDisplayable(() => this.guarded(show)));
    this.result = new Promise((resolve, reject) => ([this.fulfil, this.fail] = [resolve, reject]));
    options.signal?.addEventListener("abort", this.onAbort);
  }

  resolve(value: unknown): void {
    this.guarded(() => this.screen.show());
    this.settle();
    this.fulfil(value);
  }

  /** The last frame may show what went wrong. */
  reject(error: unknown): void {
    this.guarded(() => this.screen.show());
    this.drop(error);
  }

  /** Rejects, and calls no more listeners. */
  drop(error: unknown): void {
    this.settle();
    this.fail(error);
  }

  progress(value: unknown): void {
    this.guarded(() => this.options.onProgress?.(value));
  }

  frame(offer: Offer): void {
    this.screen.accept(offer);
  }

  /** An error in a listener cancels the call. */
  private guarded(notify: () => void): void {
    try {
      if (!this.settled) notify();
    } catch (error) {
      this.cancel(this, error);
    }
  }

  private settle(): void {
    this.settled = true;
    this.options.signal?.removeEventListener("abort", this.onAbort);
  }
}
