// What is left for the user to do after `hpts init`.
import fs from "node:fs";
import { devDependencies } from "../../../package.json";
import type { JsonFile } from "./json-file";

/** The versions that hpts is tested with. */
const TOOLS = ["typescript", "ts-patch", "@types/node"] as const;
const INSTALLERS = [
  ["pnpm-lock.yaml", "pnpm add"],
  ["yarn.lock", "yarn add"],
];

const declared = (manifest: JsonFile, name: string): unknown =>
  manifest.get(["dependencies", name]) ?? manifest.get(["devDependencies", name]);

/** The project's TypeScript as [major, minor]: the installed one, or else the one it asks for. */
function typeScriptVersion(manifest: JsonFile): number[] | undefined {
  const installed = "node_modules/typescript/package.json";
  const wanted = declared(manifest, "typescript");
  if (wanted === undefined) return undefined;
  const version = fs.existsSync(installed) ? JSON.parse(fs.readFileSync(installed, "utf8")).version : wanted;
  return (
    /(\d+)(?:\.(\d+))?/
      .exec(String(version))
      ?.slice(1)
      .map(part => Number(part ?? 9)) ?? [Infinity]
  );
}

/** TypeScript 7 has no plugins. */
export const takesPlugins = (manifest: JsonFile): boolean => (typeScriptVersion(manifest)?.[0] ?? 6) < 7;

export function nextSteps(manifest: JsonFile, starter: string): string[] {
  const [major, minor] = typeScriptVersion(manifest) ?? [0];
  const plugins = takesPlugins(manifest);
  const tooOld = major < 5 || (major === 5 && minor < 9);
  const missing = TOOLS.filter(name =>
    name === "typescript" ? tooOld : declared(manifest, name) === undefined && (plugins || name !== "ts-patch"),
  );
  const install = INSTALLERS.find(([lock]) => fs.existsSync(lock))?.[1] ?? "npm install";
  return [
    ...(declared(manifest, "hpts") === undefined ? [`${install} <the git URL or tarball of hpts>`] : []),
    ...(missing.length > 0
      ? [
          `${install} -D ${missing.map(name => `${name}@${devDependencies[name].replace(/^\^(\d+).*/, "$1")}`).join(" ")}`,
        ]
      : []),
    `npx hpts run ${starter}    # runs on all cores`,
    plugins
      ? "npx tspc    # builds the project, in place of tsc"
      : "npx hpts build    # builds the project, as TypeScript 7 cannot load the plugin",
  ];
}
