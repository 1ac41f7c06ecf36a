/// <reference lib="esnext.disposable" />

/** The names of a module's functions. */
export type FunctionName<Module> = string &
  { [Name in keyof Module]: Module[Name] extends (...args: never) => unknown ? Name : never }[keyof Module];
export type ArgumentsOf<F> = F extends (...args: infer Arguments) => unknown ? Arguments : never;
export type ResultOf<F> = F extends (...args: never) => infer Result ? Awaited<Result> : never;

export interface TeamOptions {
  /** How many worker threads run each call; by default the cores available. */
  readonly processes?: number | undefined;
  /**
   * How long the processes have to leave a failed or cancelled call; 1000 by default. After that they are stopped, and
   * the module's state is lost.
   */
  readonly graceMs?: number | undefined;
}

/** The part of an `AbortSignal` that a team uses. */
export interface Signal {
  readonly reason: unknown;
  throwIfAborted(): void;
  addEventListener(type: "abort", listener: () => void): void;
  removeEventListener(type: "abort", listener: () => void): void;
}

export interface CallOptions<Progress = unknown> {
  /** Cancels the call, waiting or running. It rejects at once with the signal's reason. */
  readonly signal?: Signal | undefined;
  /** Gets each value that the call passes to `reportProgress`. */
  readonly onProgress?: ((value: Progress) => void) | undefined;
}

/** Worker threads that have loaded a module, and run its functions without blocking the application. */
export declare class Team<Module = Record<string, (...args: any[]) => any>> {
  private constructor();
  /**
   * Starts the processes, and resolves once each has loaded `module`: a `file:` URL, or a path from the working directory.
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
   * Makes calls that can be cancelled or report progress.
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
