import { HptsError } from "../errors/catalogue";
import type { Failure } from "../node/failure";

const STANDARD_CLASSES = [RangeError, ReferenceError, SyntaxError, TypeError, URIError];

/** The error that a process threw, as nearly as another thread can have it. */
export function rebuildError({ name, message, code, stack, process }: Failure, fields: object = {}): Error {
  const error =
    name === "HptsError"
      ? new HptsError(code!, message)
      : new (STANDARD_CLASSES.find(type => type.name === name) ?? Error)(message);
  if (error.name !== name) error.name = name;
  if (stack !== undefined) error.stack = stack;
  return Object.assign(error, code === undefined ? {} : { code }, fields, process === undefined ? {} : { process });
}
