import { HptsError } from "../runtime/errors/catalogue";

/** A mistake in the command gets one line; anything else is a bug, and keeps its stack. */
export function reportFailure(error: unknown): void {
  console.error(error instanceof HptsError ? `hpts: ${error.message}` : error);
  process.exitCode = 2;
}
