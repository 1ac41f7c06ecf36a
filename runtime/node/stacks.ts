// Source maps are read only when a position is shown, so a run that goes well never pays for them.
import type * as modules from "node:module";
import type * as url from "node:url";
import { running } from "../turns/running";

const POSITION = /((?:file:\/\/\/|(?<![\w.])[A-Za-z]:\\|(?<=^|[ (])\/)(?:(?! \(| at )[^\n])*?):(\d+):(\d+)/gm;
/** A frame in Node itself, or in an installed copy of hpts. */
const INTERNAL_FRAME = /^\s+at (?:.* \()?(?:async )?(?:node:|.*[\\/]hpts[\\/]dist[\\/])/;
/** The build sets this in the ES modules that bundlers take. */
declare const FOR_BUNDLERS: true | undefined;
/** False when a program has bundled hpts with its own code. */
export const isInstalledRuntime =
  typeof FOR_BUNDLERS === "undefined" &&
  typeof __filename === "string" &&
  /[\\/]dist[\\/]runtime\.js$/.test(__filename);
const OWN_FILE = isInstalledRuntime ? `${__filename}:` : undefined;
/** Enough to reach past hpts's own frames to the program's. */
export const STACK_FRAMES = 30;
const NEAR_FRAMES = 6;

interface Mapping {
  readonly map: modules.SourceMap;
  /** What the map's sources are relative to. */
  readonly base: URL;
}

const mappings = new Map<string, Mapping | undefined>();
const urls = (): typeof url => process.getBuiltinModule("node:url");

/** Turns each `file:line:column` in `text` into a plain path, in the original source where the file has a source map. */
export function mapPositions(text: string): string {
  return text.replace(POSITION, (position, file: string, line: string, column: string) => {
    try {
      const path = file.startsWith("file:") ? urls().fileURLToPath(file) : file;
      return originalPosition(path, Number(line), Number(column)) ?? `${path}:${line}:${column}`;
    } catch {
      return position;
    }
  });
}

function originalPosition(path: string, line: number, column: number): string | undefined {
  if (!mappings.has(path)) mappings.set(path, readMapping(path));
  const mapping = mappings.get(path);
  const entry = mapping?.map.findEntry(line - 1, column - 1);
  if (entry === undefined || !("originalSource" in entry) || entry.originalSource === undefined) return undefined;
  const root = mapping!.map.payload.sourceRoot?.replace(/([^/])$/, "$1/") ?? "";
  const source = new URL(root + entry.originalSource, mapping!.base);
  return `${source.protocol === "file:" ? urls().fileURLToPath(source) : source.href}:${entry.originalLine + 1}:${entry.originalColumn + 1}`;
}

function readMapping(path: string): Mapping | undefined {
  const { readFileSync } = process.getBuiltinModule("node:fs");
  const { SourceMap } = process.getBuiltinModule("node:module");
  try {
    const link = [...readFileSync(path, "utf8").matchAll(/^\/\/# sourceMappingURL=(.+)$/gm)].at(-1)?.[1].trim();
    if (link === undefined) return undefined;
    const file = urls().pathToFileURL(path);
    const inline = link.startsWith("data:");
    const base = inline ? file : new URL(link, file);
    const json = inline
      ? Buffer.from(link.slice(link.indexOf(",") + 1), "base64").toString()
      : readFileSync(base, "utf8");
    return { map: new SourceMap(JSON.parse(json)), base };
  } catch {
    return undefined; // Without a readable map, the generated position is still true.
  }
}

export function withoutInternalFrames(stack: string): string {
  // An error's properties open on the line of its last frame.
  return stack.replace(/\n +at .*?(?=(?: \{)?$)/gm, frame =>
    INTERNAL_FRAME.test(frame) || (OWN_FILE !== undefined && frame.includes(OWN_FILE)) ? "" : frame,
  );
}

/** The innermost `file:line:column` of the program on the current stack, not yet mapped. */
export function callerPosition(): string | undefined {
  const { place } = running;
  return place === undefined ? positionIn(stackAbove(callerPosition, STACK_FRAMES)) : `${place.file}:${place.line}`;
}

/** The same, when it is asked for, for a caller that is only a few calls inside hpts. */
export function markPosition(): () => string | undefined {
  const frames = stackAbove(markPosition, NEAR_FRAMES);
  return () => positionIn(frames);
}

const positionIn = ({ stack }: Frames): string | undefined => withoutInternalFrames(String(stack)).match(POSITION)?.[0];

/** The same, but quicker, for a running function that the program called directly. */
export function positionOfCallTo(callee: () => unknown): string | undefined {
  return String(stackAbove(callee, 1).stack).match(POSITION)?.[0] ?? callerPosition();
}

/** V8 makes the text only when it is read. */
interface Frames {
  stack?: unknown;
}

function stackAbove(callee: () => unknown, frames: number): Frames {
  const { stackTraceLimit } = Error;
  const holder: Frames = {};
  Error.stackTraceLimit = frames;
  Error.captureStackTrace(holder, callee);
  Error.stackTraceLimit = stackTraceLimit;
  return holder;
}
