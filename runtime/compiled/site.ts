// What the transformer tells the runtime about a loop nest. Emitted JavaScript depends on these shapes and on the
// frames' public members: a change that is not a pure addition needs a new SITE_VERSION, and support for the old one.
import type { DType } from "../memory/dtype";
import type { Description } from "./description";

export const SITE_VERSION = 2;

/** A position among a nest's inputs: the outermost headers, then the values that its body uses. */
export type Input = number;

/** One `overall` or `at` of a nest. */
export interface Level {
  readonly header: Input;
  /** The enclosing level, or -1. */
  readonly parent: number;
  /** Set when the header is a whole range from which the loop picks a new triplet each time: the sign of its step. */
  readonly moving?: 1 | -1;
}

/** The location of a level, a location bound outside the nest, or, with neither, an integer. */
export interface Subscript {
  readonly level?: number;
  readonly location?: Input;
  /** The least and greatest constant shift. */
  shifts: [number, number];
}

/** All accesses to one array that take their subscripts from the same places. */
export interface Reference {
  readonly array: Input;
  readonly dtypes: readonly DType[];
  readonly subscripts: readonly Subscript[];
  /** The levels whose bodies hold the accesses. */
  readonly within: number[];
  written: boolean;
  /**
   * The input is only what the array was on entry, as for `this.u`. Each access compares the array that it finds with the
   * frame's, and calls the library if they differ; so a guess that cannot be proved does not stop the loops.
   */
  readonly guessed?: boolean;
}

/** What must be proved before a nest may skip its checks. */
export interface Signature {
  readonly levels: readonly Level[];
  readonly references: readonly Reference[];
}

/** A time loop. Its description is a function whose one command is the loop, with no `start`; what that declares is `outer`. */
export interface TimeLoopSite {
  readonly version: number;
  readonly file: string;
  readonly line: number;
  readonly body: Description;
}

/** The signature is that of the JavaScript loops, and is empty if there are none. */
export interface Site extends Signature {
  readonly version: number;
  /** Without its folder. */
  readonly file: string;
  readonly line: number;
  /** Whether the outermost construct is `at`, whose operands are a range and an index. */
  readonly at: boolean;
  /** A hash of the file's name and the call's text, under which its kernels are cached. Version 1 has none. */
  readonly id?: string;
  /** For a body written in the call. Any other is looked up when it runs. */
  readonly body?: Description;
  /** Why there are no JavaScript loops, if there are none. */
  readonly unspliced?: string;
  /** Set on an `at` in a time loop that is worth a kernel only to join a chain. */
  readonly brief?: boolean;
  /** Only in version 1, whose loops rely on the types of these inputs. */
  readonly kernel?: { readonly scalars: readonly { input: Input; name: string; type: string }[] };
}
