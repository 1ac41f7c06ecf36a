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
  RESULT_OVERFLOW: [
    "A result of {operation}() can reach {value}, which does not fit its dtype, {dtype}.",
    "Reduce each section on its own, which gives a number or a bigint.",
  ],
  NOT_CLONEABLE: [
    "Process {process} has an object element that cannot be cloned: {reason}",
    "Keep only what structuredClone accepts in an object array: no functions, symbols or handles.",
  ],
});
