// `hpts check` and `hpts build`.
import path from "node:path";
import type ts from "typescript";
import { commandErrors } from "../errors/commands";
import { attachPlugin } from "../../transformer/hosts/attach";
import { readConfig } from "./config";
import { NODE_STAND_IN, STAND_IN_FILES, findNodeTypes } from "./node-types";
import { compiler, createHost, errorsOf, report } from "./typescript";

/** The tsconfig.json that `-p` names, or else the nearest. */
export function findProject(named: string | undefined): string {
  const { sys, findConfigFile } = compiler();
  const config =
    named === undefined
      ? findConfigFile(process.cwd(), sys.fileExists)
      : sys.directoryExists(named)
        ? path.join(named, "tsconfig.json")
        : named;
  if (config === undefined || !sys.fileExists(config))
    throw commandErrors.NO_PROJECT({ config: config ?? "tsconfig.json in this folder or above it" });
  return path.resolve(config);
}

/** Checks a project after those it refers to, and writes their output if `emit`. Returns whether there were no errors. */
export function compileProject(
  config: string,
  emit: boolean,
  outcomes = new Map<string, boolean | "started">(),
): boolean {
  const known = outcomes.get(config);
  if (known === "started") throw commandErrors.CIRCULAR_PROJECTS({ config });
  if (known !== undefined) return known;
  outcomes.set(config, "started");
  const ts = compiler();
  const parsed = readConfig(config, ts.sys);
  const references = (parsed.projectReferences ?? []).map(reference =>
    compileProject(path.resolve(ts.resolveProjectReferencePath(reference)), emit, outcomes),
  );
  const succeeded = !references.includes(false) && compileOne(parsed, emit && !parsed.options.noEmit);
  outcomes.set(config, succeeded);
  return succeeded;
}

function compileOne({ options, fileNames, projectReferences, errors }: ts.ParsedCommandLine, emit: boolean): boolean {
  const ts = compiler();
  // A check writes no declarations, so it reads the sources of referenced projects.
  const host = Object.assign(createHost(options, ts.sys, STAND_IN_FILES), {
    useSourceOfProjectReferenceRedirect: () => !emit,
  });
  const lacksNode = options.types?.includes("node") && !findNodeTypes(options.configFilePath as string, options, host);
  if (lacksNode) options.types = options.types!.filter(name => name !== "node");
  const program = attachPlugin(
    ts,
    ts.createProgram({
      rootNames: lacksNode ? [...fileNames, NODE_STAND_IN] : fileNames,
      options: emit ? options : { ...options, noEmit: true },
      projectReferences,
      host,
    }),
  );
  const found = [...errors, ...program.getOptionsDiagnostics(), ...errorsOf(program)];
  if (found.length === 0 && (options.declaration || options.composite))
    found.push(...program.getDeclarationDiagnostics());
  if (found.length === 0 && emit) found.push(...program.emit().diagnostics);
  return report(found, process.stdout);
}
