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

type Commands = Readonly<Record<"start" | "build", string>>;

/** A new project's scripts. Unlike `tspc`, they need nothing but hpts. */
export const commandsOf = (starter: string): Commands => ({
  start: `hpts run ${starter.replaceAll("\\", "/")}`,
  build: "hpts build",
});

export function nextSteps(manifest: JsonFile, commands: Commands): string[] {
  const [major, minor] = typeScriptVersion(manifest) ?? [0];
  const plugins = takesPlugins(manifest);
  const tooOld = major < 5 || (major === 5 && minor < 9);
  const missing = TOOLS.filter(name =>
    name === "typescript" ? tooOld : declared(manifest, name) === undefined && (plugins || name !== "ts-patch"),
  );
  const install = INSTALLERS.find(([lock]) => fs.existsSync(lock))?.[1] ?? "npm install";
  const isScript = (name: keyof Commands): boolean => manifest.get(["scripts", name]) === commands[name];
  const spelled = (name: keyof Commands): string => (isScript(name) ? `npm run ${name}` : `npx ${commands[name]}`);
  return [
    ...(declared(manifest, "hpts") === undefined ? [`${install} <the git URL or tarball of hpts>`] : []),
    ...(missing.length > 0
      ? [
          `${install} -D ${missing.map(name => `${name}@${devDependencies[name].replace(/^\^(\d+).*/, "$1")}`).join(" ")}`,
        ]
      : []),
    `${spelled("start")}    # runs on all cores`,
    plugins && !isScript("build")
      ? "npx tspc    # builds the project, in place of tsc"
      : `${spelled("build")}    # builds the project`,
  ];
}
