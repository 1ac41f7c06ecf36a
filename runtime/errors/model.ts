import { catalogue } from "./catalogue";

/** Errors of groups, ranges, control constructs and arrays. */
export const modelErrors = catalogue({
  TOO_FEW_PROCESSES: [
    "A {shape} grid needs {needed} processes, but the active group has {available}.",
    "Start more with `hpts run -n {needed}` or `mpirun -n {needed}`, or leave the sizes out to use the processes there are. A team has as many as its processes option.",
  ],
  BAD_MEMBERS: [
    "The members {members} cannot form the grid: {problem}.",
    "List each process of the grid once, by its processId().",
  ],
  GROUP_NOT_ACTIVE: [
    "{what} needs {group}, which does not lie within the active group, {active}.",
    "Move the call out of the enclosing on, at or overall, or use a group within the active one.",
  ],
  NOT_A_MEMBER: [
    "Process {process} is not in {group}, so it has no coordinate there.",
    "Ask inside on(group, …), or test group.member() first.",
  ],
  WRONG_GRID: [
    "{what} is on {actual}, but {expected} is needed here; two grids never share a dimension.",
    "Build the ranges on one grid, or remap between the grids.",
  ],
  DIMENSION_REUSED: [
    "{first} and {second} both use {dimension}.",
    "Give each its own process dimension, or make one sequential.",
  ],
  NESTED_DIMENSION: [
    "A construct over {range} is nested in another over the same process dimension, {dimension}.",
    "Loop over each process dimension once; remap to a sequential dimension to visit all pairs.",
  ],
  ZERO_STEP: ["The triplet [{first}, {last}, 0] has a step of 0.", "Use a positive or negative step."],
  TRIPLET_OUT_OF_RANGE: [
    "The triplet [{first}, {last}, {step}] selects index {index}, outside {range}.",
    "Keep it within 0 to {limit}; the last bound is included.",
  ],
  INDEX_OUT_OF_RANGE: ["Index {index} is outside {range}.", "Use an integer from 0 to {limit}."],
  ASYNC_BODY: [
    "The body of {construct} is async or a generator, so it would outlive the construct.",
    "Make it an ordinary function, and await before or after the construct.",
  ],
  DEAD_LOCATION: [
    "The location with index {index} of {range} is used after its body ended.",
    "Keep i.index instead, and get back to it with at(range, index, …).",
  ],
  SHIFTED_LOCATION: [
    "{what} is a location shifted by {shift}.",
    "Pass the location itself: only at and set take shifts.",
  ],
  SUBSCRIPT_COUNT: [
    "An array of rank {rank} got {count} subscripts in {method}().",
    "Give one subscript per dimension.",
  ],
  INTEGER_SUBSCRIPT: [
    "Dimension {dimension} is distributed by {range}, so it takes a location, not {value}.",
    "Use the location that overall or at(range, index, i => …) binds, or make the dimension sequential.",
  ],
  MISALIGNED_SUBSCRIPT: [
    "Location {index} of {actual} does not belong to {expected}, the range of dimension {dimension}.",
    "Check the order of the subscripts, loop over a.rng({dimension}), or remap to an aligned array. A sequential dimension takes i.index.",
  ],
  SHIFT_PAST_GHOSTS: [
    "A shift of {shift} in dimension {dimension} passes the ghost widths [{lo}, {hi}] of {range}.",
    "Build the array on an ExtBlockRange with at least that many ghost cells and call writeHalo, or use the shift collective.",
  ],
  ELEMENT_NOT_HELD: [
    "The array lives on {group}, so not every process of the active group, {active}, holds the element.",
    "Access it inside on(a.grp(), …), or fetch it with broadcast, remap or collect.",
  ],
  BAD_ELEMENT: [
    "{value} cannot be stored in an array of dtype {dtype}.",
    "Convert it first: int64 takes a bigint, and the other numeric dtypes take a number.",
  ],
  BAD_DATA: [
    "The data do not have the shape {shape}: {problem}.",
    "Pass the whole array, nested or flat in row-major order.",
  ],
  NOT_JSON: [
    "JSON.stringify() was given {array}, whose elements may lie on other processes.",
    "Call collect(a) on every process, and give it Array.from() of the result.",
  ],
  DISPOSED: [
    "The array of shape {shape} was disposed.",
    "Dispose of an array only after the last use of it and of its sections.",
  ],
  ARRAY_TOO_LARGE: [
    "Process {process} cannot allocate its {elements} {dtype} elements of an array of shape {shape}.",
    "Use more processes, distribute a sequential dimension, or choose a smaller dtype.",
  ],
  NOT_STRIDED: [
    "The local elements of {range} are not evenly spaced, so they have no strided view.",
    "Copy the section to zerosLike of its parent, or remap it, and view that.",
  ],
  BAD_TIER: ["HPTS_TIER is {value}.", "Set it to native, simd, wasm, js or library, or leave it unset."],
  BAD_TILING: ["HPTS_TILING is {value}.", "Set it to off, or to the size of a tile such as 16x512, or leave it unset."],
  NO_NATIVE: [
    "HPTS_TIER is native, but {problem}.",
    "Install gcc or clang, name a compiler in HPTS_CC, or leave HPTS_TIER unset.",
  ],
});
