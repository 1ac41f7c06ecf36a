// Source maps are fetched only when a position is shown, so a page that goes well never pays for them.
import { decode } from "@jridgewell/sourcemap-codec";
import { CALLED_FROM, POSITION } from "./seat";

/** hpts's own modules, by their names in a source map. */
const OWN_SOURCE = /\/dist\/web\/|\/\.vite\/deps\//;
/** A server that does not answer must not keep a call from rejecting. */
const PATIENCE_MS = 3000;

/** From a line and column of a script, counted from 1, to a position in its sources. */
type Mapping = (line: number, column: number) => string | undefined;

const maps = new Map<string, Promise<Mapping | undefined>>();

/** Turns each `url:line:column` in `text` into a position in the sources, where the script has a source map. */
export async function trace(text: string): Promise<string> {
  const originals = new Map<string, string | undefined>();
  await Promise.all(
    [...text.matchAll(POSITION)].map(async ([position, url, line, column]) => {
      if (!maps.has(url)) maps.set(url, fetchMap(url));
      originals.set(position, (await maps.get(url))?.(Number(line), Number(column)));
    }),
  );
  // Of a place's stack only the program's innermost line is kept, and without a source map none can be told to be that.
  const places = new RegExp(` at (\\S+(?:${CALLED_FROM}\\S+)+)`, "g");
  return text
    .replace(places, (_, stack: string) => {
      const positions = stack.split(CALLED_FROM).map(position => originals.get(position));
      const place = positions.find(position => position !== undefined && !OWN_SOURCE.test(position));
      return place === undefined ? "" : ` at ${place}`;
    })
    .replace(POSITION, position => originals.get(position) ?? position);
}

async function fetchMap(url: string): Promise<Mapping | undefined> {
  const read = async (from: string): Promise<string> =>
    (await fetch(from, { signal: AbortSignal.timeout(PATIENCE_MS) })).text();
  try {
    const link = [...(await read(url)).matchAll(/^\/\/# sourceMappingURL=(.+)$/gm)].at(-1)?.[1].trim();
    if (link === undefined) return undefined;
    const address = new URL(link, url).href;
    const base = link.startsWith("data:") ? url : address;
    const { sources, mappings } = JSON.parse(await read(address)) as { sources: string[]; mappings: string };
    const names = sources.map(source => new URL(source, base).href);
    const lines = decode(mappings);
    return (line, column) => {
      const found = lines[line - 1]?.findLast(([start]) => start < column);
      return found && found.length > 1 ? `${names[found[1]!]}:${found[2]! + 1}:${found[3]! + 1}` : undefined;
    };
  } catch {
    return undefined; // Without a readable map, the generated position is still true.
  }
}
