// The numbers are stable. docs/diagnostics.md has an entry for each, and test/diagnostics/fixtures a file.
export const DIAGNOSTICS = {
  MISALIGNED_SUBSCRIPT: [
    990001,
    "'{subscript}' is a location of '{actual}', but dimension {dimension} of '{array}' is built on '{expected}': {reason}.",
    "{fix}.",
  ],
  SWAPPED_SUBSCRIPTS: [
    990002,
    "'{subscript}' is a location of '{actual}', but dimension {dimension} of '{array}' is built on '{expected}'.",
    "Swap '{subscript}' and '{other}'; to exchange dimensions, use transpose.",
  ],
  OUTSIDE_SUBRANGE: [
    990003,
    "'{subscript}' reaches index {index} of '{actual}', which is not in '{expected}', the range of dimension {dimension} of '{array}'.",
    "Loop over {array}.rng({dimension}).",
  ],
  SHIFT_PAST_GHOSTS: [
    990004,
    "A shift of {shift} passes the ghost width, {width}, of '{range}' in dimension {dimension} of '{array}'.",
    "{fix}.",
  ],
  INTEGER_SUBSCRIPT: [
    990005,
    "Dimension {dimension} of '{array}' is distributed by '{range}', so it takes a location, not a number.",
    "Use the location that overall or at binds, or make the dimension sequential.",
  ],
  INDEX_OUT_OF_RANGE: [990006, "Index {index} is outside '{range}'.", "Use an integer from 0 to {limit}."],
  TRIPLET_OUT_OF_RANGE: [
    990007,
    "The triplet selects index {index}, outside '{range}'.",
    "Keep it within 0 to {limit}; the last bound is included.",
  ],
  ZERO_STEP: [990008, "The step of a triplet is 0.", "Use a positive or negative step."],
  ESCAPING_LOCATION: [
    990009,
    "The location '{location}' of '{range}' dies with its body, but here it outlives it.",
    "Keep {location}.index instead, and get back to it with at({range}, index, …).",
  ],
  NESTED_DIMENSION: [
    990010,
    "This construct over '{inner}' is nested in one over '{outer}', on the same process dimension.",
    "Loop over each process dimension once; remap to a sequential dimension to visit all pairs.",
  ],
  ASYNC_BODY: [
    990011,
    "The body of {construct} {problem}, so it would outlive the construct.",
    "Make it an ordinary function, and await before or after the construct.",
  ],
  ARRAYS_NOT_ALIGNED: [
    990012,
    "{operation} needs aligned arrays, but dimension {dimension} of '{first}' is built on '{firstRange}' and that of '{second}' on '{secondRange}': {reason}.",
    "Build both on the same ranges, as zerosLike does, or use remap.",
  ],
  SHAPE_MISMATCH: [
    990013,
    "{operation} needs arrays of {relation}, but '{first}' has the shape {firstShape} and '{second}' has {secondShape}.",
    "Make the shapes agree, with section() if only a part is meant.",
  ],
  DIMENSION_REUSED: [
    990014,
    "'{first}' and '{second}' are on the same process dimension.",
    "Give each dimension of an array its own, or make one sequential.",
  ],
  MIXED_GRIDS: [
    990015,
    "'{first}' is on the grid '{firstGrid}', but '{second}' is on '{secondGrid}'.",
    "Build all the ranges of an array on one grid.",
  ],
  NO_SUCH_DIMENSION: [
    990016,
    "'{owner}' has no dimension {dimension}: its rank is {rank}.",
    "Count dimensions from 0.",
  ],
  BRACKETS: [
    990017,
    "'{array}' is a distributed array, whose elements are not reached with brackets.",
    "Write {written}.",
  ],
  LOCATION_AS_NUMBER: [990018, "'{location}' is a location, not a number.", "Use {location}.index."],
  SHIFT_BY_OPERATOR: [
    990019,
    "'{location}' is a location, which + and - do not shift.",
    "Write {written}; in a sequential dimension, {location}.index is a number.",
  ],
  COPIES_DIFFER: [
    990050,
    "The loop over '{range}' writes only each process's own copy of '{array}', so {collective} fails on several processes.",
    'Join the copies after the loop, as with reduceCopies({array}, "{operation}").',
  ],
  SWEEP_READS_GHOST: [
    990051,
    "'{read}' reads an element that this loop has already written, but a ghost cell keeps the old value, so the answer depends on the process count.",
    "Write to another array than '{array}', or update the red points and then the black ones, with writeHalo between.",
  ],
  SLOW_NEST: [
    990100,
    "This loop nest runs on the {tier} tier: {reason}.",
    "It gives the same results there, more slowly.",
  ],
} as const;

export type DiagnosticName = keyof typeof DIAGNOSTICS;

type Placeholders<Text> = Text extends `${string}{${infer Name}}${infer Rest}` ? Name | Placeholders<Rest> : never;

export type ValuesOf<Name extends DiagnosticName> = Record<
  Placeholders<(typeof DIAGNOSTICS)[Name][1 | 2]>,
  string | number
>;
