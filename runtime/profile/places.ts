// How the profile names lines. Stacks give paths, while compiled code knows only its file's name.
import type { Place } from "../observe/observer";

/** How the platform finds places in the program, as `file:line:column`. */
export interface Stacks {
  callerPosition(): string | undefined;
  positionOfCallTo(callee: () => unknown): string | undefined;
  mapPositions(text: string): string;
}

export const withoutFolder = (place: string): string => place.replace(/^.*[\\/]/, "");
export const withoutLine = (place: string): string => place.replace(/:\d+$/, "");

/** Gives a running loop a key, and turns keys and positions into lines once the run has ended, as source maps are slow to read. */
export class Places {
  private readonly keys = new Map<Place, string>();
  private readonly nests = new Map<string, { site: Place; position: string }>();

  constructor(private readonly stacks: Stacks) {}

  /** An untransformed loop has no site, and all calls of `map` share theirs. */
  ofLoop(site: Place | undefined): string | undefined {
    if (site === undefined || site.line === 0) return this.stacks.callerPosition();
    if (!this.keys.has(site)) {
      const key = `nest ${this.keys.size}`;
      this.keys.set(site, key);
      this.nests.set(key, { site, position: this.stacks.callerPosition() ?? "" });
    }
    return this.keys.get(site);
  }

  /** `file:line` in the original source, with the folder where that is known. */
  readonly lineOf = (place: string): string => {
    const nest = this.nests.get(place);
    if (nest === undefined) return /:\d+:\d+$/.test(place) ? withoutLine(this.stacks.mapPositions(place)) : place;
    const { file, line } = nest.site;
    const path = withoutLine(this.lineOf(nest.position));
    return `${withoutFolder(path) === file ? path : file}:${line}`;
  };
}
