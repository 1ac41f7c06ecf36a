// `hpts init [folder]`. It is part of the compiler's bundle, whose parser reads JSON with comments.
import fs from "node:fs";
import path from "node:path";
import type ts from "typescript";
import { commandErrors } from "../../errors/commands";
import { initErrors } from "../../errors/init";
import { readConfig } from "../config";
import { compiler } from "../typescript";
import { commandsOf, nextSteps, takesPlugins } from "./advice";
import { findCommonJs } from "./common-js";
import { JsonFile } from "./json-file";
import { EDITOR_SETTINGS, MANIFEST, PLUGIN, STARTER, TSCONFIG } from "./templates";

const PLUGINS = ["compilerOptions", "plugins"];

export function init(words: readonly string[]): true {
  const [folder = "."] = words;
  const stray = words.find((word, k) => k > 0 || word.startsWith("-"));
  if (stray !== undefined)
    throw commandErrors.BAD_COMMAND({ problem: `hpts init takes one folder at most, not ${stray}` });
  attempt(folder, () => {
    fs.mkdirSync(folder, { recursive: true });
    process.chdir(folder);
  });

  // Every change is worked out before any is made.
  const manifest = open("package.json", MANIFEST);
  const isNew = read("tsconfig.json") === undefined;
  const config = open("tsconfig.json", TSCONFIG);
  const { options } = readConfig(path.resolve(config.file), compiler().sys);
  addPlugin(config, options);
  const commonJs = isNew && manifest.get(["type"]) !== "module" ? attempt(folder, findCommonJs) : undefined;
  if (isNew && commonJs === undefined) manifest.setProperty("type", "module");
  const starter = starterPath(manifest, options);
  const commands = commandsOf(starter);
  if (isNew) for (const [name, command] of Object.entries(commands)) manifest.addProperty(["scripts", name], command);
  const files = [
    manifest,
    config,
    ...(takesPlugins(manifest) ? [editorSettings()] : []),
    { file: starter, text: read(starter) ?? STARTER },
  ];

  for (const { file, text } of files) console.log(`${save(file, text).padEnd(9)}${path.join(folder, file)}`);
  if (config.get(["references"]) !== undefined)
    console.log("\nThe projects that tsconfig.json refers to need the plugin entry too, if they use hpts.");
  if (commonJs !== undefined)
    console.log(
      `\nThe project stays CommonJS, as ${commonJs} needs. Name a file .mts if it uses import.meta or top-level await.`,
    );
  console.log(["\nNext:", ...(folder === "." ? [] : [`cd ${folder}`]), ...nextSteps(manifest, commands)].join("\n  "));
  return true;
}

function addPlugin(config: JsonFile, options: ts.CompilerOptions): void {
  const isOurs = (entry: unknown): boolean =>
    Object(entry).name === PLUGIN.name || Object(entry).transform === PLUGIN.transform;
  if (config.get(PLUGINS) === undefined) {
    // A list here replaces the one of an extended file, so it starts as a copy of that.
    const inherited = (options.plugins ?? []) as unknown[];
    if (inherited.some(isOurs)) return;
    config.addProperty(PLUGINS, []);
    for (const entry of inherited) config.addElement(PLUGINS, entry);
  }
  const entries = config.get(PLUGINS);
  const place = Array.isArray(entries) ? entries.findIndex(isOurs) : -1;
  if (place < 0) config.addElement(PLUGINS, PLUGIN);
  else for (const [key, value] of Object.entries(PLUGIN)) config.addProperty([...PLUGINS, place, key], value);
}

function editorSettings(): JsonFile {
  const settings = open(path.join(".vscode", "settings.json"), "");
  for (const [key, value] of Object.entries(EDITOR_SETTINGS)) settings.addProperty([key], value);
  return settings;
}

/** Among the project's sources, and as a kind of module that may use `import`. */
function starterPath(manifest: JsonFile, options: ts.CompilerOptions): string {
  const root = path.relative(".", options.rootDir ?? ".");
  const folder = root === "" && fs.existsSync("src") ? "src" : root.startsWith("..") ? "" : root;
  return path.join(
    folder,
    options.verbatimModuleSyntax && manifest.get(["type"]) !== "module" ? "heat.mts" : "heat.ts",
  );
}

const open = (file: string, template: string): JsonFile => new JsonFile(file, read(file) ?? template);
const read = (file: string): string | undefined =>
  attempt(file, () => (fs.existsSync(file) ? fs.readFileSync(file, "utf8") : undefined));

/** Says what it did. */
function save(file: string, text: string): string {
  const old = read(file);
  if (old === text) return "kept";
  attempt(file, () => {
    fs.mkdirSync(path.dirname(file), { recursive: true });
    if (old === undefined) return fs.writeFileSync(file, text, { flag: "wx" });
    // A full disk must not cut the user's file short.
    const target = fs.realpathSync(file);
    const draft = `${target}.${process.pid}.tmp`;
    fs.writeFileSync(draft, text, { flag: "wx", mode: fs.statSync(target).mode });
    fs.renameSync(draft, target);
  });
  return old === undefined ? "created" : "extended";
}

function attempt<T>(file: string, work: () => T): T {
  try {
    return work();
  } catch (cause) {
    throw initErrors.INIT_FAILED({ file, problem: (cause as Error).message }, { cause });
  }
}
