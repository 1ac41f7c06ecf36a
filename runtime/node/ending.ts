import { runErrors } from "../errors/run";
import { failureOf } from "./failure";
import type { Failure } from "./failure";
import { STACK_FRAMES } from "./stacks";

export interface Ending {
  /** The program ran out of work. */
  ended(): void;
  /** It threw, rejected, or called `process.exit`, which is a failure unless the others are ending too. */
  failed(failure: Failure): void;
}

/** Calls one of `ending`'s methods, once, after the program's own handlers have had their turn. */
export function watchEnding(id: number, ending: Ending): void {
  const emit = process.emit.bind(process) as (event: string, ...values: unknown[]) => boolean;
  const exit = process.exit.bind(process);
  Error.stackTraceLimit = Math.max(Error.stackTraceLimit, STACK_FRAMES);
  let exitCall: Error | undefined;
  let over = false;

  const finish = (failure?: Failure): void => {
    if (over) return;
    over = true;
    if (failure === undefined) ending.ended();
    else ending.failed(failure);
  };

  process.exit = (...status) => {
    exitCall ??= runErrors.EXITED({ status: status[0] ?? process.exitCode ?? 0 });
    return exit(...status);
  };
  // A listener would run before the program's, and one for uncaughtException would count as handling it.
  process.emit = ((event: string, ...values: unknown[]) => {
    const heard = emit(event, ...values);
    if (event === "uncaughtException" && !heard) finish(failureOf(values[0], id));
    if (event === "exit") {
      const status = Number(process.exitCode ?? 0);
      finish(exitCall && failureOf(exitCall, id, status));
    }
    return heard;
  }) as typeof process.emit;
}
