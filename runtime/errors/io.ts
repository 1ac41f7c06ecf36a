import { catalogue } from "./catalogue";

/** Errors of `hpts/io`. Each reaches every process of the active group. */
export const ioErrors = catalogue({
  FILE_NOT_FOUND: ["Cannot read {file}: there is no such file.", "Check the path, which is relative to {directory}."],
  READ_FAILED: ["Cannot read {file}: {reason}.", "Give the path of a file that every process may read."],
  WRITE_FAILED: [
    "Cannot save {file}: {reason}.",
    "Save to a folder that exists, has room and every process may write to; any earlier file is unchanged.",
  ],
  FILE_NOT_SHARED: [
    "Process {process} does not see {file} as the first process does.",
    "Use a file system that all hosts share, and leave the file alone while it is in use.",
  ],
  SAVE_NOT_SEEN: [
    "{file} was saved, but process {process} still sees an older file, or none.",
    "Mount the file system so that a host asks the server when it opens a file: for NFS, without nocto.",
  ],
  SAVE_INTERRUPTED: [
    "{file} is a mount point, so it had to be written in place, and that failed partway: {reason}.",
    "Copy the complete file from {draft}. Mount the folder instead of the file, so that a save can replace it in one step.",
  ],
  NOT_NPY: ["{file} is not a .npy file: {problem}.", "Write it with numpy.save or saveNpy."],
  NPY_TRUNCATED: [
    "{file} is truncated: {part} needs {needed} bytes, but the file holds {available}.",
    "Copy or write the file again.",
  ],
  NPY_DTYPE: [
    "{file} holds {kind} (dtype {descr}), which hpts does not load.",
    "Save an array of real numbers, integers or booleans, such as {example}.",
  ],
  NOT_CSV: [
    "{file} is not a table of numbers: {problem}.",
    "Save it as CSV, in UTF-8 or UTF-16; skipLines passes over a long preamble.",
  ],
  CSV_CELL: [
    "{file}, line {line}: {value} in column {column} is not a number{reading}.",
    "Mend the cell, read its text as NaN with the missing option, leave its column out with columns, or set delimiter, decimal or comments.",
  ],
  CSV_QUOTES: [
    "{file}, line {line}: a quote is misplaced or never closed.",
    "Put quotes round whole cells, or remove them.",
  ],
  CSV_RAGGED: [
    "{file}, line {line}: the row has {actual}, but line {firstLine} has {expected}.",
    "Give every row the same cells; or pass over a title with skipLines, pick the common ones with columns, or set the delimiter option.",
  ],
  CSV_COLUMN: [
    "{file}, line {line}: the row has {actual}, so it has no column {column}.",
    "Count the columns option from 0, or mend the row.",
  ],
  CSV_NAME: [
    "{file} has no column named {name}: {seen}.",
    "Spell the name as the header does, and let skipLines stop short of the header; or give the column's number.",
  ],
  CSV_LONG_CELL: [
    "{file}, line {line}: the cell in column {column} is longer than {limit} bytes.",
    "Set the delimiter option if the line has several cells, or pass over it with skipLines.",
  ],
  CSV_AMBIGUOUS: ["{file}, line {line}: {question}.", "Settle it with {options}."],
  LOSSY_CONVERSION: [
    "{file} holds {value} at {place}, which dtype {dtype} cannot keep.",
    "Load it with a dtype that can (int64 for large integers, float64 for fractions and NaN), or round or scale the data first.",
  ],
  LAYOUT_SHAPE: [
    "{file} has the shape {shape}, but the layout gave an array of shape {actual}.",
    "Build the ranges from the shape that the layout is given, or use a file of the expected shape.",
  ],
  LAYOUT_FAILED: [
    "{file} has the shape {shape}, which the layout could not take: {problem}",
    "Use a file of the rank that the layout expects.",
  ],
  OBJECT_FILE: ["{what} cannot keep elements of dtype object.", "Use a numeric dtype or bool."],
  FILE_RANK: [
    "{what} takes an array of rank 2, not one of shape {shape}.",
    "Pass a two-dimensional section, or use saveNpy.",
  ],
  PICTURE_SIZE: [
    "An array of shape {shape} cannot be a picture, which has from 1 to {limit} pixels.",
    "Save an array that has elements; of a huge one, save a strided section.",
  ],
  NOT_A_PICTURE: [
    "{what} takes an array of rank 3 as a uint8 picture of 1, 3 or 4 channels, and this one is {shape} {dtype}.",
    'Scale it to 0 to 255 in a uint8 array, as with map, or pass one plane, a.section(":", ":", 0), for a heat map.',
  ],
  BAD_PICTURE: ["Cannot load the picture {file}: {problem}.", "Save it again as a PNG, or as a grey or RGB JPEG."],
  PICTURE_TRUNCATED: [
    "{file} is truncated: its {size} bytes end before the picture does.",
    "Copy or write the file again.",
  ],
  BAD_ARCHIVE: [
    "Cannot read the archive {file}: {problem}.",
    "Copy it again, or write it with saveNpz, numpy.savez or numpy.savez_compressed.",
  ],
  ARRAY_NAME: ["{file} {problem}.", "Set the name option to one of {names}."],
  NOT_AN_ARCHIVE: [
    "{file} is not a .npz archive, so it has no array named {name}.",
    "Leave the name option out for a .npy file.",
  ],
});
