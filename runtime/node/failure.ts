import { inspect } from "node:util";
import type { HptsError } from "../errors/catalogue";
import { mapPositions, withoutInternalFrames } from "./stacks";

/** Why a run ended. Plain data, because an error that is cloned between threads loses its class and `code`. */
export interface Failure {
  /** Absent when the fault lies between processes, as in a deadlock. */
  readonly process: number | undefined;
  /** The error's class. */
  readonly name: string;
  readonly message: string;
  readonly code: string | undefined;
  /** Source-mapped. */
  readonly stack: string | undefined;
  /** The error as the console shows it, with its cause and other properties. */
  readonly details: string;
  /** The exit status that it calls for. */
  readonly status: number;
}

/** Describes whatever a process threw. */
export function failureOf(thrown: unknown, process: number | undefined, status = 1): Failure {
  if (thrown instanceof SyntaxError) locate(thrown);
  const { message, code, stack } = Object(thrown) as Record<string, unknown>;
  const isError = typeof message === "string" && typeof stack === "string";
  const details = mapPositions(withoutInternalFrames(inspect(thrown)));
  return {
    process,
    status,
    details,
    name: isError ? (thrown as Error).constructor?.name || "Error" : "Error",
    message: isError ? message : typeof thrown === "string" ? thrown : details,
    code: typeof code === "string" ? code : undefined,
    stack: isError ? mapPositions(stack) : undefined,
  };
}

/** Node keeps the place of a module's syntax error in a private field, and adds it to the stack when a script throws the error. */
function locate(error: SyntaxError): void {
  const { stack } = error;
  const filename = "hpts:rethrow";
  try {
    process.getBuiltinModule("node:vm").runInNewContext("throw error", { error }, { filename });
  } catch {
    if (error.stack?.startsWith(filename)) error.stack = stack;
  }
}

/** Describes a fault that was found by watching the processes, so that its own stack says nothing. */
export function faultOf({ name, code, message: unmapped }: HptsError): Failure {
  const message = mapPositions(unmapped).replace(/\n (?=\S)/, "\n");
  return {
    process: undefined,
    status: 1,
    name,
    code,
    message,
    stack: undefined,
    details: `${name} [${code}]: ${message}`,
  };
}

export function formatFailure({ process, details }: Failure): string {
  return process === undefined ? `hpts: ${details}\n` : `hpts: process ${process} failed:\n${details}\n`;
}
