import path from "node:path";
import { usesHpts } from "../../transformer/analyze/usage";
import { explainNests } from "../../transformer/explain/explain";
import { loadScript } from "./script";
import { compiler } from "./typescript";

/** `hpts explain`: a line for each outermost loop nest in the files and in those they import. */
export function explain(sources: readonly string[], json: boolean): boolean {
  const script = loadScript(sources, true);
  if (script === undefined) return false;
  const context = { ts: compiler(), checker: script.program.getTypeChecker() };
  const nests = script.files
    .filter(file => usesHpts(context, file))
    .flatMap(file =>
      explainNests(context, file).map(({ call, tier, reason }) => ({
        file: path.relative(".", file.fileName),
        line: file.getLineAndCharacterOfPosition(call.getStart(file)).line + 1,
        tier,
        reason,
      })),
    );
  const places = nests.map(({ file, line }) => `${file}:${line}`);
  const width = Math.max(...places.map(place => place.length));
  const lines = nests.map(({ tier, reason }, k) =>
    `${places[k].padEnd(width)}  ${tier.padEnd(7)}  ${reason}`.trimEnd(),
  );
  console.log(json ? JSON.stringify(nests, undefined, 2) : lines.join("\n") || "There are no loop nests.");
  return true;
}
