// dist/compiler.js: the commands that need a compiler. cli/call-compiler.ts starts it.
import { statSync } from "node:fs";
import path from "node:path";
import { saveBytecode } from "../cache/bytecode";
import { commandErrors } from "../errors/commands";
import { init } from "./init/init";
import { reportFailure } from "../report-failure";
import { isTypeScript } from "../runnable";
import { explain } from "./explain";
import { prepare } from "./prepare";
import { compileProject, findProject } from "./project";
import { loadScript } from "./script";

interface Arguments {
  files: string[];
  project?: string;
  json?: boolean;
}

/** Returns whether the command found no errors. */
function main([command, ...words]: string[]): boolean {
  if (command === "init") return init(words);
  if (command === "prepare") return prepare({ source: words[0], transform: words[1] === "true" });
  const { files, project, json = false } = parse(command, words);
  if (command === "explain") {
    if (files.length === 0) throw commandErrors.BAD_COMMAND({ problem: "hpts explain needs a file" });
    return explain(files.map(checkSource), json);
  }
  if (files.length === 0) return compileProject(findProject(project), command === "build");
  if (command === "build" || project !== undefined)
    throw commandErrors.BAD_COMMAND({
      problem: `hpts ${command} takes ${command === "build" ? "a project, not" : "a project or files, not both:"} ${files[0]}`,
    });
  return loadScript(files.map(checkSource), true) !== undefined;
}

function parse(command: string, words: string[]): Arguments {
  const parsed: Arguments = { files: [] };
  for (let word = words.shift(); word !== undefined; word = words.shift()) {
    if (!word.startsWith("-")) parsed.files.push(word);
    else if (word === "--json" && command === "explain") parsed.json = true;
    else if (/^(?:-p|--project)(?:=|$)/.test(word) && command !== "explain") {
      parsed.project = word.includes("=") ? word.slice(word.indexOf("=") + 1) : words.shift();
      if (!parsed.project) throw commandErrors.BAD_COMMAND({ problem: `${word} takes a tsconfig.json or its folder` });
    } else throw commandErrors.BAD_COMMAND({ problem: `hpts ${command} has no option ${word}` });
  }
  return parsed;
}

function checkSource(file: string): string {
  if (!isTypeScript(file) || !statSync(file, { throwIfNoEntry: false })?.isFile())
    throw commandErrors.NO_SOURCE({ file });
  return path.resolve(file);
}

// A reader such as `head` may leave early.
process.stdout.on("error", () => process.exit());
try {
  process.exitCode = main(process.argv.slice(2)) ? 0 : 1;
  if (process.argv[2] !== "init") saveBytecode();
} catch (error) {
  reportFailure(error);
}
