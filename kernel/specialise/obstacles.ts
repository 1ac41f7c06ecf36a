// All that can keep a nest from becoming a kernel, each with its fix. `{name}` stands for a value.
const OBSTACLES = {
  UNDESCRIBED: [
    "it calls {name}, whose source the hpts plugin has not compiled",
    "Call it outside the loop, or build its file with the plugin",
  ],
  NOT_CALLABLE: ["it calls {name}, which is not an ordinary function", "Check the value"],
  BUILTIN: ["it calls {name} in a way that has no numeric form", "Call it outside the loop, or write it out as a loop"],
  SYNTAX: ["it has {what}", "Move that out of the loop"],
  OPAQUE: ["{name} is {what}", "Copy what the loop needs into a plain object or a typed array first"],
  THROWS: ["reading {name} before the loop fails", "Give it its value before the loop"],
  OPERAND: ["{code} works on {what}", "Compute with numbers, booleans and bigints of one type"],
  KEY: ["{code} has a key that is not known before the loop", "Use an array, with a number as its index"],
  ASSIGNS: [
    "it assigns {what} to {name}, which outlasts the loop",
    "Assign numbers, and make the object after the loop",
  ],
  READ_ONLY: [
    "it assigns {name}, which is not a writable field of its object",
    "Give the object that field before the loop",
  ],
  CARRIES: ["{name} takes {what} from one iteration to the next", "Carry numbers, or small objects of numbers"],
  COPIED: [
    "{code} changes or compares an object that a loop passes on to its next iteration",
    "Make a new object in place of changing it",
  ],
  LENGTH: [
    "{code} needs an array whose length is short and known before the loop",
    "Make a typed array of a fixed length",
  ],
  ELEMENTS: ["{name} holds {what}", "Keep numbers in it, or objects of numbers"],
  GROWS: ["it may write past the end of a plain array after it has changed something else", "Use a typed array"],
  OVERLAP: [
    "it writes to an array or object that it also reaches by another way",
    "Reach it by one name, or copy it first",
  ],
  OBJECTS: ["{name} holds objects", "Keep each field in an array of numbers"],
  SUBSCRIPT: [
    "{code} does not have a location or an integer for each dimension, and a value of the array's dtype",
    "Mend the access",
  ],
  MOVING: [
    "{code} gives another range or array in each iteration",
    "Take it before the loop; only the bounds of x.for(…) may change",
  ],
  BOUNDS: [
    "the bounds of a loop over {name} are not provably integers with a step of one sign",
    "Round them with `| 0`",
  ],
  BIGINT: [
    "a bigint that may pass 64 bits is compared, divided, shifted, converted or kept",
    "Wrap it in BigInt.asIntN(64, …) or BigInt.asUintN(64, …)",
  ],
  MESSAGE: ["a throw statement uses {what}", "Mention only numbers, strings, locations and plain objects in it"],
  RECURSIVE: ["{name} is recursive", "Write it as a loop"],
  TOO_LARGE: ["it is too large once its functions are inlined", "Split the loop in two"],
  TURN: ["the time loop's step has {what}", "Nothing is lost: its loops are compiled one by one"],
  FAULT: ["hpts's compiler failed on it ({message})", "Please report this; the results are not affected"],
} as const;

export type ObstacleName = keyof typeof OBSTACLES;

export function wordsOf(
  name: ObstacleName,
  values: Readonly<Record<string, string>> = {},
): { problem: string; fix: string } {
  const [problem, fix] = OBSTACLES[name];
  return { problem: problem.replace(/\{(\w+)\}/g, (_, key: string) => values[key]), fix };
}

/** Thrown once an obstacle has been recorded. The next statement is still looked at, for more. */
export const BLOCKED = Symbol("blocked");
/** The same, where going on could take long. */
export const ABANDONED = Symbol("abandoned");
