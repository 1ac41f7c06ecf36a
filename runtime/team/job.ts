import { badArgument, checkOptions } from "../model/arguments";
import type { Client } from "./crew";
import type { Task } from "./protocol";

export interface CallOptions {
  readonly signal?: AbortSignal;
  readonly onProgress?: (value: unknown) => void;
}

export function checkCallOptions(options: CallOptions): void {
  checkOptions("team.with()", options ?? null, ["signal", "onProgress"]);
  const { signal, onProgress } = options;
  if (signal !== undefined && typeof signal?.addEventListener !== "function")
    throw badArgument("The signal option", signal, "an AbortSignal");
  if (onProgress !== undefined && typeof onProgress !== "function")
    throw badArgument("The onProgress option", onProgress, "a function");
}

/** A task and its caller, from when it joins the queue until its promise settles. */
export class Job implements Client {
  readonly result: Promise<unknown>;
  settled = false;
  private fulfil!: (value: unknown) => void;
  private fail!: (error: unknown) => void;
  private readonly onAbort = (): void => this.cancel(this, this.options.signal!.reason);

  constructor(
    readonly task: Task,
    private readonly options: CallOptions,
    private readonly cancel: (job: Job, reason: unknown) => void,
  ) {
    this.result = new Promise((resolve, reject) => ([this.fulfil, this.fail] = [resolve, reject]));
    options.signal?.addEventListener("abort", this.onAbort);
  }

  resolve(value: unknown): void {
    this.settle();
    this.fulfil(value);
  }

  reject(error: unknown): void {
    this.settle();
    this.fail(error);
  }

  progress(value: unknown): void {
    try {
      if (!this.settled) this.options.onProgress?.(value);
    } catch (error) {
      this.cancel(this, error);
    }
  }

  private settle(): void {
    this.settled = true;
    this.options.signal?.removeEventListener("abort", this.onAbort);
  }
}
