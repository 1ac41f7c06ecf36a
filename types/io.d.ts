import type { AnyArray, ArrayOptions, DistArray } from "./arrays";
import type { DType } from "./dtypes";
import type { Range } from "./ranges";
import type { Dims, RangesOf } from "./subscripts";

/** The dtypes that files hold: all but `object`. */
export type FileDType = Exclude<DType, "object">;

/** A file's path, or a `file:` URL. */
export type FilePath = string | { readonly href: string; readonly protocol: string };

export interface NpyOptions<T extends FileDType = FileDType> extends ArrayOptions<T> {
  /** Which array of a `.npz` archive. It may be left out when there is one. */
  readonly name?: string | undefined;
}

/**
 * Loads a NumPy `.npy` file, or one array of a `.npz` archive.
 * Collective: each process reads its own part. `layout` turns the file's shape into
 * dimensions as for `zeros`. Values are converted to `dtype`, and a conversion that would lose an integer is an error.
 * @example const a = loadNpy("a.npy", ([n, m]) => [new BlockRange(n, p.dim(0)), new BlockRange(m, p.dim(1))]);
 */
export declare function loadNpy<const D extends Dims, T extends FileDType = "float64">(
  path: FilePath,
  layout: (shape: number[]) => D,
  options?: NpyOptions<T>,
): DistArray<RangesOf<D>, NoInfer<T>>;

/**
 * Saves an array or section as a NumPy `.npy` file. Collective. An earlier file is replaced only once the new one is complete.
 * @example saveNpy("u.npy", u);
 */
export declare function saveNpy(path: FilePath, array: AnyArray<FileDType>): void;

/**
 * Saves arrays and numbers by name in a NumPy `.npz` archive. Collective. An earlier file is replaced only once the new
 * one is complete.
 * @example saveNpz("checkpoint.npz", { u, v, step });
 */
export declare function saveNpz(
  path: FilePath,
  arrays: { readonly [name: string]: AnyArray<FileDType> | number },
): void;

/**
 * Loads a PNG or JPEG, upright, with 1, 3 or 4 channels. Collective. The dtype is `uint8` by default; `uint16` keeps
 * 16-bit samples.
 * @example const photo = loadImage("cat.jpg", ([height, width, channels]) => [new BlockRange(height, rows), width, channels]);
 */
export declare function loadImage<const D extends Dims, T extends FileDType = "uint8">(
  path: FilePath,
  layout: (shape: [height: number, width: number, channels: number]) => D,
  options?: ArrayOptions<T>,
): DistArray<RangesOf<D>, NoInfer<T>>;

/** Needed only where a file is ambiguous; the error then names the option. */
export interface CsvOptions<T extends FileDType = FileDType> extends ArrayOptions<T> {
  /** One character; `" "` stands for any run of spaces and tabs. Found from the file by default. */
  readonly delimiter?: string | undefined;
  /** The decimal mark; the other one may then group thousands. Found from the file by default. */
  readonly decimal?: "." | "," | undefined;
  /** How many lines at the top to pass over unread. Titles and headers that are plainly text need no skipping. */
  readonly skipLines?: number | undefined;
  /** The columns to read, in the order wanted: names from the header, or numbers from 0. The others may hold anything. */
  readonly columns?: readonly (number | string)[] | undefined;
  /** What starts a comment, outside quotes; `false` for nothing. By default `#` does, where it can hardly be data. */
  readonly comments?: string | false | null | undefined;
  /** Cells to read as NaN, such as `["?", "NULL", "-999"]`, besides the empty one, `nan`, `NA`, `N/A` and `#N/A`. */
  readonly missing?: readonly string[] | undefined;
  /** What a row of empty cells among the numbers is: a gap, or missing values. */
  readonly emptyRows?: "skip" | "nan" | undefined;
}

/**
 * Loads a table of numbers as NumPy or a spreadsheet saves it. Collective. An empty cell is NaN.
 * @example const a = loadCsv("a.csv", ([rows, columns]) => [new BlockRange(rows, p.dim(0)), columns]);
 */
export declare function loadCsv<const D extends Dims, T extends FileDType = "float64">(
  path: FilePath,
  layout: (shape: [rows: number, columns: number]) => D,
  options?: CsvOptions<T>,
): DistArray<RangesOf<D>, NoInfer<T>>;

/** An array of rank 2, or one whose rank is known only at run time. */
export type Table<Ranges extends readonly Range[]> = DistArray<Ranges, FileDType> &
  (2 extends Ranges["length"] ? unknown : DistArray<[Range, Range], FileDType>);

/**
 * Saves an array of rank 2 with commas, in digits that load as the same bits. Collective. An earlier file is replaced
 * only once the new one is complete.
 */
export declare function saveCsv<Ranges extends readonly Range[]>(path: FilePath, array: Table<Ranges>): void;

export interface PngOptions {
  /** The value at the low end of the colour map; by default the least finite element. */
  readonly min?: number | undefined;
  /** The value at the high end; by default the greatest finite element. */
  readonly max?: number | undefined;
  /** `"viridis"` by default. `"coolwarm"` suits values on both sides of zero. */
  readonly colormap?: "viridis" | "magma" | "inferno" | "plasma" | "coolwarm" | "gray" | undefined;
}

/** `[height, width, channels]`, with 1, 3 or 4 channels: grey, RGB or RGBA. */
export type Picture = DistArray<[Range, Range, Range], "uint8">;

/** Saves a picture as it is. Collective. */
export declare function savePng(path: FilePath, picture: Picture): void;
/**
 * Saves a heat map of an array of rank 2: one pixel per element, row 0 at the top, NaN in a colour of its own. Collective.
 * @example savePng("u.png", u, { min: 0, max: 1, colormap: "magma" });
 */
export declare function savePng<Ranges extends readonly Range[]>(
  path: FilePath,
  array: Table<Ranges>,
  options?: PngOptions,
): void;

/** The bytes that `savePng` would write, on every process. Collective. */
export declare function encodePng(picture: Picture): Uint8Array<ArrayBuffer>;
/** The bytes that `savePng` would write, on every process. Collective. */
export declare function encodePng<Ranges extends readonly Range[]>(
  array: Table<Ranges>,
  options?: PngOptions,
): Uint8Array<ArrayBuffer>;
