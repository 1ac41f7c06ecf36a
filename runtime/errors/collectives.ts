import { catalogue } from "./catalogue";

/** Errors of the collective operations. */
export const collectiveErrors = catalogue({
  SHAPE_MISMATCH: [
    "In {operation}(), {what} has the shape {actual}, but {expected} is needed.",
    "Make the shapes agree, with section() if only a part is meant.",
  ],
  DTYPE_MISMATCH: [
    "In {operation}(), one array has the dtype {first} and the other {second}.",
    "Give both the same dtype; an overall loop converts one to the other.",
  ],
  BAD_DTYPE: ["In {operation}(), {what} has the dtype {dtype}.", "Pass {expected}."],
  NOT_ALIGNED: [
    "{operation}() needs aligned arrays, but dimension {dimension} is {first} in {firstName} and {second} in {secondName}.",
    "Build both arrays on the same ranges, as zerosLike does, or remap one of them first.",
  ],
  COPY_NEEDS_MESSAGES: [
    "copy() never communicates, but the destination lives on {destination} and the source only on {source}.",
    "Use remap.",
  ],
  HALO_TOO_WIDE: [
    "writeHalo() was asked for the widths [{lo}, {hi}] in dimension {dimension}, but {range} has the ghost widths [{ghostLo}, {ghostHi}].",
    "Ask for less, or build the array on an ExtBlockRange with more ghost cells.",
  ],
  SUBSCRIPT_OUT_OF_RANGE: [
    "In {operation}(), element {position} of subscript array {dimension} is {value}, but that dimension has the extent {extent}.",
    "Use integers from 0 to below the extent, or leave the element out with the mask option.",
  ],
  BAD_AMOUNT: ["In {operation}(), element {position} of the amounts is {value}.", "Use integers."],
  NOT_RANK_ZERO: [
    "broadcast() takes an array of rank 0, not one of shape {shape}.",
    "Pick one element with a.section(i, j, …), or use collect for all of them.",
  ],
  TOO_LARGE_TO_COLLECT: [
    "collect() cannot hold the {shape} {dtype} array on one process.",
    "Collect it in sections, or write it with saveNpy.",
  ],
  TOO_LARGE_TO_SORT: [
    "sort() takes at most {limit} keys for each process, and these have the shape {shape}.",
    "Use more processes.",
  ],
  RESULT_OVERFLOW: [
    "A result of {operation}() can reach {value}, which does not fit its dtype, {dtype}.",
    "Reduce each section on its own, which gives a number or a bigint.",
  ],
  JOIN_OVERFLOW: [
    "A result of {operation}() is {value}, which does not fit in {dtype}.",
    "Use wider elements, such as float64.",
  ],
  COPIES_DIFFER: [
    "{operation}() reads a replicated array of shape {shape} whose copies a distributed loop has made unequal: element {position} is {own} on process {process} and {other} on process {peer}.",
    'Join them first, as with reduceCopies(a, "sum"), or pass one copy with a.restrict(i).',
  ],
  NOT_CLONEABLE: [
    "Process {process} has a value that cannot be cloned: {reason}",
    "Broadcast, and keep in an object array, only what structuredClone accepts: no functions, symbols or handles.",
  ],
});
