import path from "node:path";
import type { LoopReport, Obstacle, Place } from "../../runtime/compiled/variant";
import type { Context } from "../../transformer/analyze/context";
import { lineOf } from "../../transformer/analyze/syntax";
import { usesHpts } from "../../transformer/analyze/usage";
import { sweepWarningsOf } from "../../transformer/diagnostics/report";
import { explainNests } from "../../transformer/explain/explain";
import type { NestReport } from "../../transformer/explain/explain";
import { loadScript } from "./script";
import { compiler } from "./typescript";

type Entry = Place & Omit<NestReport, "call"> & { readonly warnings: readonly string[] };

/** `hpts explain`: an entry for each outermost loop nest in the files and in those they import. */
export function explain(sources: readonly string[], json: boolean): boolean {
  const script = loadScript(sources, true);
  if (script === undefined) return false;
  const context = { ts: compiler(), checker: script.program.getTypeChecker() };
  const entries = script.files
    .filter(file => usesHpts(context, file))
    .flatMap(file => explainNests(context.ts, script.program, file))
    .map(report => entryOf(context, report));
  const width = Math.max(...entries.map(entry => show(entry).length));
  const text = entries.flatMap(entry => linesOf(entry, width)).join("\n") || "There are no loop nests.";
  console.log(json ? JSON.stringify(entries, undefined, 2) : text);
  return true;
}

const relative = <T extends Place>(place: T): T => ({ ...place, file: path.relative(".", place.file) });

const show = ({ file, line }: Place): string => `${file}:${line}`;

function entryOf(context: Context, { call, ...report }: NestReport): Entry {
  return {
    ...relative({ file: call.getSourceFile().fileName, line: lineOf(call) }),
    ...report,
    loops: report.loops.map(loop => ({ ...relative(loop), obstacles: loop.obstacles.map(relative) })),
    obstacles: report.obstacles.map(relative),
    warnings: sweepWarningsOf(context, call),
  };
}

function linesOf(entry: Entry, width: number): string[] {
  const { tier, reason, loops, obstacles, dependsOn, warnings } = entry;
  const ofLoops = new Set(loops.flatMap(loop => loop.obstacles).map(obstacleLine));
  return [
    `${show(entry).padEnd(width)}  ${tier.padEnd(7)}  ${reason}`.trimEnd(),
    ...obstacles
      .map(obstacleLine)
      .filter(line => !ofLoops.has(line))
      .map(line => `  ${line}`),
    ...loops.flatMap(loop => [`  ${loopLine(loop)}`, ...loop.obstacles.map(each => `    ${obstacleLine(each)}`)]),
    ...dependsOn.map(note => `  This depends on ${note}.`),
    ...warnings.map(warning => `  Warning: ${warning}`),
  ];
}

function loopLine(loop: LoopReport): string {
  const { name, lanes, across } = loop;
  return `${show(loop)}: ${name}: ${lanes === 1 ? "no SIMD" : `${lanes} lanes`}${across ? `, across ${across}` : ""}`;
}

const obstacleLine = (obstacle: Obstacle): string => `${show(obstacle)}: ${obstacle.problem}. ${obstacle.fix}.`;
