// The projects of this process. A page, its workers and their rebuilds share them.
import type ts from "typescript";
import { configOf } from "../../cli/compiler/script";
import { compiler } from "../../cli/compiler/typescript";
import { isTypeScript } from "../../cli/runnable";
import { compileFile } from "./compile-file";
import type { Compiled } from "./compile-file";
import { Project } from "./project";
import { findTeamModules } from "./team-modules";

/** By tsconfig.json. */
const projects = new Map<string | undefined, Project>();
/** A file stays with the project that first had it, which may be that of a file that imports it. */
const homes = new Map<string, Project>();
const results = new WeakMap<ts.Program, Map<string, Compiled>>();

export function suspectAll(): void {
  for (const project of projects.values()) project.suspect();
}

function projectOf(file: string): Project {
  let project = homes.get(file) ?? [...projects.values()].find(({ program }) => program.getSourceFile(file));
  if (project === undefined) {
    const config = configOf(file, compiler().sys)?.options.configFilePath as string | undefined;
    projects.set(config, (project = projects.get(config) ?? new Project(file)));
  }
  homes.set(file, project);
  return project;
}

/** Undefined for a file that has gone. With `always`, one that needs no rewriting is still turned into JavaScript. */
export function compile(path: string, always: boolean, text?: string): Compiled | undefined {
  const file = path.replaceAll("\\", "/");
  const project = projectOf(file);
  project.include(file, text);
  // A team's loops may call functions that the page imports too, and so is about to ask for.
  for (const { source } of findTeamModules(project.program.getSourceFile(file)?.text ?? "", file))
    if (source !== undefined && isTypeScript(source)) project.include(source);

  const { program } = project;
  const parsed = program.getSourceFile(file);
  if (parsed === undefined) return undefined;
  if (!results.has(program)) results.set(program, new Map());
  const known = results.get(program)!;
  const key = `${always} ${file}`;
  if (!known.has(key)) known.set(key, compileFile(program, parsed, always));
  return known.get(key);
}
