/// <reference lib="esnext.disposable" />
import type { PngOptions, Picture, Table } from "./io";
import type { Range } from "./ranges";

/** The names of a module's functions. */
export type FunctionName<Module> = string &
  { [Name in keyof Module]: Module[Name] extends (...args: never) => unknown ? Name : never }[keyof Module];
export type ArgumentsOf<F> = F extends (...args: infer Arguments) => unknown ? Arguments : never;
export type ResultOf<F> = F extends (...args: never) => infer Result ? Awaited<Result> : never;

export interface TeamOptions {
  /** How many worker threads run each call; by default the cores available. A page that is not cross-origin isolated gets one. */
  readonly processes?: number | undefined;
  /**
   * How long the processes have to leave a failed or cancelled call; 1000 by default. After that they are stopped, and
   * the module's state is lost.
   */
  readonly graceMs?: number | undefined;
  /** Environment variables for the processes. In a browser this is how to set `HPTS_TIER` or `HPTS_HEAP_MIB`. */
  readonly env?: Readonly<Record<string, string>> | undefined;
}

/** The part of an `AbortSignal` that a team uses. */
export interface Signal {
  readonly reason: unknown;
  throwIfAborted(): void;
  addEventListener(type: "abort", listener: () => void): void;
  removeEventListener(type: "abort", listener: () => void): void;
}

/** A picture that `draw` offered. */
export interface Frame {
  readonly width: number;
  readonly height: number;
  /** RGBA, row by row. It is the listener's to keep. */
  readonly data: Uint8ClampedArray<ArrayBuffer>;
}

/** An `HTMLCanvasElement` or an `OffscreenCanvas`. */
export interface Canvas {
  width: number;
  height: number;
  getContext(type: "2d"): unknown;
}

export interface CallOptions<Progress = unknown> {
  /** Cancels the call, waiting or running. It rejects at once with the signal's reason. */
  readonly signal?: Signal | undefined;
  /** Gets each value that the call passes to `reportProgress`. */
  readonly onProgress?: ((value: Progress) => void) | undefined;
  /** Shows the frames that the call passes to `draw`, and takes their size. */
  readonly canvas?: Canvas | undefined;
  /** Gets the frames that the call passes to `draw`: as many as it has time for, and always the last. */
  readonly onFrame?: ((frame: Frame) => void) | undefined;
}

/** Worker threads that have loaded a module, and run its functions without blocking the application. */
export declare class Team<Module = Record<string, (...args: any[]) => any>> {
  private constructor();
  /**
   * Starts the processes, and resolves once each has loaded `module`: a `file:` URL, or a path from the working directory.
   * In a bundled application or a web page, write it as below, so that hpts's plugin can find and bundle it.
   * @example const team = await Team.start<typeof import("./solver.js")>(new URL("./solver.js", import.meta.url));
   */
  static start<Module = Record<string, (...args: any[]) => any>>(
    module: string | { readonly href: string },
    options?: TeamOptions,
  ): Promise<Team<Module>>;
  readonly processes: number;
  /** How often the processes have been started afresh, which loses the module's state. */
  readonly restarts: number;
  /**
   * Runs an exported function on every process, after the calls made before it, and resolves with process 0's value.
   * Arguments are copied at once. All processes share the one copy of a large typed array, so they must not write to it.
   * @example const result = await team.call("solve", grid, 1e-9);
   */
  call<Name extends FunctionName<Module>>(
    name: Name,
    ...args: ArgumentsOf<Module[Name]>
  ): Promise<ResultOf<Module[Name]>>;
  /**
   * Makes calls that can be cancelled, report progress or show frames.
   * @example await team.with({ signal: AbortSignal.timeout(5000), onProgress: console.log }).call("solve", grid, 1e-9);
   */
  with<Progress = unknown>(options: CallOptions<Progress>): Pick<Team<Module>, "call">;
  /** Refuses new calls, waits for those already made, and stops the processes. An idle team lets the program end without it. */
  close(): Promise<void>;
  [Symbol.asyncDispose](): Promise<void>;
}

/**
 * Called by the team's module: sends `value` to the call's `onProgress`, once, from the active group's first process.
 * It throws if the call has been cancelled, and does nothing outside a team.
 */
export declare function reportProgress(value: unknown): void;

/** Offers a picture as it is, as a frame. Collective. */
export declare function draw(picture: Picture): void;
/**
 * Called by the team's module: offers a heat map, as `savePng` pictures it, to the call's `canvas` or `onFrame`. Collective.
 * It never waits for the display, which takes the latest frame when it is ready. It does nothing outside a team.
 * @example draw(u, { min: 0, max: 1, colormap: "inferno" });
 */
export declare function draw<Ranges extends readonly Range[]>(array: Table<Ranges>, options?: PngOptions): void;
