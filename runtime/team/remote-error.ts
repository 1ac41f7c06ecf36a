// An error on its way from a process to the application. Cloning alone would lose its class and its fields.
import { HptsError } from "../errors/catalogue";
import { packResult } from "./cargo";

export interface Thrown {
  /** The error's class. */
  readonly name: string;
  readonly message: string;
  readonly code?: string;
  readonly stack?: string;
  /** Its own numbers, strings and booleans, such as `status` or `errno`. */
  readonly fields?: object;
  readonly cause?: { readonly error: Thrown } | { readonly value: unknown };
}

/** Causes may form a cycle. */
const MOST_CAUSES = 8;
const STANDARD_CLASSES = [RangeError, ReferenceError, SyntaxError, TypeError, URIError];

/** `outline` gives the name, message, code and stack. */
export function describeThrown(error: unknown, outline: (error: unknown) => Thrown, depth = 0): Thrown {
  if (typeof error !== "object" || error === null) return outline(error);
  const fields = Object.fromEntries(
    Object.entries(error).filter(([, value]) => ["number", "string", "boolean"].includes(typeof value)),
  );
  const describeCause = (cause: unknown): Thrown["cause"] => {
    try {
      if (!(cause instanceof Error)) return { value: structuredClone(packResult("A cause", cause).value) };
    } catch {
      // Then it is told as an error would be.
    }
    return { error: describeThrown(cause, outline, depth + 1) };
  };
  const cause = "cause" in error && depth < MOST_CAUSES ? describeCause(error.cause) : undefined;
  return { ...outline(error), fields, cause };
}

/** Errors whose stacks, or else whose messages, hold positions in a process's code. */
const untraced = new WeakMap<object, "stack" | "message">();

/** The error that a process threw, as nearly as another thread can have it. */
export function rebuildError({ name, message, code, stack, fields, cause }: Thrown, process?: number): Error {
  const options = cause && { cause: "error" in cause ? rebuildError(cause.error) : cause.value };
  const error =
    name === "HptsError"
      ? new HptsError(code!, message, options)
      : new (STANDARD_CLASSES.find(type => type.name === name) ?? Error)(message, options);
  if (error.name !== name) error.name = name;
  if (stack !== undefined) error.stack = stack;
  untraced.set(error, stack === undefined ? "message" : "stack");
  return Object.assign(error, code === undefined ? {} : { code }, fields, process === undefined ? {} : { process });
}

/** A fault that was found by watching the processes. */
export const rebuildFault = ({ name, code, message }: HptsError): Error =>
  rebuildError({ name, code, message: message.replace(/\n (?=\S)/, "\n") });

/** Makes an error from a process, and its causes, point at the sources. Leaves any other as it is. */
export async function traceError(thrown: unknown, trace: (text: string) => string | Promise<string>): Promise<void> {
  for (let error = thrown as Error; untraced.has(error); error = error.cause as Error) {
    if (untraced.get(error) === "message") {
      const { message } = error;
      error.message = await trace(message);
      error.stack = error.stack?.replace(message, () => error.message);
    } else error.stack = await trace(error.stack!);
    untraced.delete(error);
  }
}
