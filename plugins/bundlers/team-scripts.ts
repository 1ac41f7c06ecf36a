// A team's module gets two generated ones, named by suffixes to its path: the script that its workers start with, and
// the link that tells the application where the bundler has put that script.
import path from "node:path";
import { findTeamModules } from "./team-modules";

export const SCRIPT = ".hpts-worker.js";
export const LINK = ".hpts-link.js";
export const GENERATED = /\.hpts-(?:worker|link)\.js(?=$|\?)/;

export const quote = (text: string): string => JSON.stringify(text);

/** What the bundler is to name the script after. */
export const chunkNameOf = (source: string): string => `${path.parse(source).name}-worker`;

export const scriptOf = (source: string): string =>
  `import { serve } from "hpts/worker";\nserve(() => import(${quote(source)}), ${quote(path.basename(source))});\n`;

/** `url` is an expression. */
export const linkTo = (url: string, imports = ""): string =>
  `${imports}\nimport { bundledModule } from "hpts/team";\nexport default bundledModule(${url}, { type: "module" });\n`;

/** `new URL("./solver.js", import.meta.url)` → the link's export. No other code moves, so source maps still hold. */
export function linkTeams(code: string, file: string, warn: (message: string) => void): string | undefined {
  let imports = "";
  for (const { start, end, specifier, source } of findTeamModules(code, file).sort((a, b) => b.start - a.start)) {
    if (source === undefined) {
      warn(`${file} starts a team on ${quote(specifier)}, but there is no such source file, so it is not bundled.`);
      continue;
    }
    const name = `__hpts_team_${start}`;
    const blanks = code.slice(start, end).replace(/\S/g, " ");
    code = code.slice(0, start) + name + blanks.replace(new RegExp(`^ {0,${name.length}}`), "") + code.slice(end);
    imports += `;import ${name} from ${quote(source + LINK)};`;
  }
  if (imports === "") return undefined;
  // The end of a component's file is outside its script.
  const beside = /\bfrom\s*(["'])hpts\/team\1/.exec(code);
  const at = beside === null ? code.length : beside.index + beside[0].length;
  return code.slice(0, at) + (beside === null ? "\n" : "") + imports + code.slice(at);
}
