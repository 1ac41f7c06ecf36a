// A program named by its main file: it has the options of the nearest tsconfig.json, if there is one, and the files it imports.
import { isBuiltin } from "node:module";
import path from "node:path";
import type ts from "typescript";
import { attachPlugin } from "../../transformer/hosts/attach";
import { readConfig } from "./config";
import { LEAN_FILES, leanRoots, missesNothing } from "./lean";
import { NODE_STAND_IN, STAND_IN_FILES, findNodeTypes } from "./node-types";
import { PACKAGE_ROOT, compiler, createHost, errorsOf, report } from "./typescript";

export interface Script {
  readonly program: ts.Program;
  /** The program's own files, the main one first. */
  readonly files: readonly ts.SourceFile[];
  /** The file that an import in `importer` found. */
  resolved(importer: ts.SourceFile, specifier: string): string | undefined;
}

type Checked = [program: ts.Program, errors: readonly ts.Diagnostic[]];

const passed = (checked: Checked | undefined): Checked | undefined => (checked?.[1].length === 0 ? checked : undefined);

/** Loads and checks a program. If it has errors, prints them and returns undefined. lean.ts explains `triesLean`. */
export function loadScript(
  sources: readonly string[],
  transform: boolean,
  system: ts.System = compiler().sys,
  triesLean = false,
): Script | undefined {
  const ts = compiler();
  const config = configOf(sources[0], system);
  const options = optionsOf(config, sources[0]);
  const host = createHost(options, system, { ...STAND_IN_FILES, ...LEAN_FILES });
  const resolutions = recordResolutions(host, options);
  parseOnce(host);
  const rootNames = [...sources, ...(config?.fileNames.filter(declaresGlobals) ?? [])];
  const nodeTypes = findNodeTypes(sources[0], options, host);
  const lean = triesLean ? leanRoots(rootNames, options, nodeTypes !== undefined) : undefined;
  if (options.types === undefined) rootNames.push(nodeTypes ?? NODE_STAND_IN);
  else if (options.types.includes("node") && nodeTypes === undefined) rootNames.push(NODE_STAND_IN);

  function check(program: ts.Program): Checked {
    if (transform) attachPlugin(ts, program);
    return [program, errorsOf(program)];
  }
  function checkLean(): Checked | undefined {
    const program = lean && ts.createProgram({ ...lean, host });
    const imports = Array.from(resolutions, ([key, file]) => [key.split("\0")[1], file] as const);
    return program && missesNothing(program, imports) ? check(program) : undefined;
  }
  const checkWith = (lib: string[] | undefined): Checked =>
    check(ts.createProgram({ rootNames, options: { ...options, lib }, host }));
  // The browser's declarations take a third of the time, and few programs need them beside Node's.
  const triesWithoutDom = config === undefined && nodeTypes !== undefined;
  const [program, errors] =
    passed(checkLean()) ??
    passed(triesWithoutDom ? checkWith(["lib.esnext.d.ts"]) : undefined) ??
    checkWith(options.lib);
  if (!report([...(config?.errors ?? []), ...errors], process.stderr)) return undefined;
  // JSON, and JavaScript that is CommonJS, are loaded from where they are.
  const isOwn = (file: ts.SourceFile & { commonJsModuleIndicator?: unknown }): boolean =>
    !file.isDeclarationFile &&
    !file.fileName.endsWith(".json") &&
    !file.commonJsModuleIndicator &&
    !program.isSourceFileFromExternalLibrary(file);
  return {
    program,
    files: [
      ...new Set([...sources.map(source => program.getSourceFile(source)!), ...program.getSourceFiles().filter(isOwn)]),
    ],
    resolved: (importer, specifier) => resolutions.get(`${importer.fileName}\0${specifier}`),
  };
}

function parseOnce(host: ts.CompilerHost): void {
  const { getSourceFile } = host;
  const parsed = new Map<string, ts.SourceFile | undefined>();
  host.getSourceFile = (file, ...rest) => {
    if (!parsed.has(file)) parsed.set(file, getSourceFile(file, ...rest));
    return parsed.get(file);
  };
}

const NO_INPUTS = 18003;

export function configOf(source: string, system: ts.System): ts.ParsedCommandLine | undefined {
  const ts = compiler();
  const file = ts.findConfigFile(path.dirname(source), system.fileExists);
  if (file === undefined) return undefined;
  const nearest = readConfig(file, system);
  const includesSource = (config: ts.ParsedCommandLine): boolean =>
    config.fileNames.some(name => path.resolve(name) === source);
  const referenced = includesSource(nearest)
    ? []
    : (nearest.projectReferences ?? []).map(reference => readConfig(ts.resolveProjectReferencePath(reference), system));
  const config = referenced.find(includesSource) ?? nearest;
  return { ...config, errors: config.errors.filter(error => error.code !== NO_INPUTS) };
}

/** Whether a file of the project may matter to a program that does not import it. */
function declaresGlobals(file: string): boolean {
  const text = compiler().sys.readFile(file) ?? "";
  return (
    /^declare (?:global|module)\b/m.test(text) || (/\.d\.[cm]?ts$/.test(file) && !/^(?:import|export)\b/m.test(text))
  );
}

/** The project's rules for types and modules, with the output that this Node can run. */
export function optionsOf(config: ts.ParsedCommandLine | undefined, source: string): ts.CompilerOptions {
  const ts = compiler();
  const { ES2022 } = ts.ScriptTarget;
  const { ESNext, CommonJS, AMD, UMD, System } = ts.ModuleKind;
  const given = config?.options ?? {
    strict: true,
    target: ts.ScriptTarget.ESNext,
    module: ESNext,
    moduleResolution: ts.ModuleResolutionKind.Bundler,
    allowJs: true,
  };
  return {
    ...given,
    lib: given.lib ?? (given.noLib ? undefined : [ts.getDefaultLibFileName(given)]),
    target: Math.min(given.target ?? ES2022, ES2022),
    module: [AMD, UMD, System].includes(given.module!) ? CommonJS : given.module,
    moduleDetection: given.moduleDetection ?? (config ? undefined : ts.ModuleDetectionKind.Force),
    allowImportingTsExtensions: true,
    rewriteRelativeImportExtensions: false,
    skipLibCheck: true,
    noEmit: false,
    noEmitOnError: false,
    emitDeclarationOnly: false,
    emitBOM: false,
    declaration: false,
    declarationMap: false,
    isolatedDeclarations: false,
    composite: false,
    incremental: false,
    sourceMap: true,
    inlineSourceMap: false,
    inlineSources: false,
    sourceRoot: undefined,
    mapRoot: undefined,
    // The caller places the output itself; these only keep the compiler from objecting.
    rootDir: path.parse(source).root,
    outDir: path.join(PACKAGE_ROOT, "out"),
    outFile: undefined,
  };
}

/** Makes "hpts" this copy where the program has none installed, and notes the file that each import finds. */
function recordResolutions(host: ts.CompilerHost, options: ts.CompilerOptions): Map<string, string | undefined> {
  const ts = compiler();
  const resolutions = new Map<string, string | undefined>();
  const cache = ts.createModuleResolutionCache(process.cwd(), host.getCanonicalFileName, options);
  const bySelfName = { moduleResolution: ts.ModuleResolutionKind.Bundler };
  host.getModuleResolutionCache = () => cache;
  host.resolveModuleNameLiterals = (literals, importer, _reference, _options, file) =>
    literals.map(literal => {
      // These declare the modules that they import, and looking for packages of those names takes long.
      if (importer.includes("/@types/node/") && isBuiltin(literal.text)) return { resolvedModule: undefined };
      let found = ts.resolveModuleName(
        literal.text,
        importer,
        options,
        host,
        cache,
        undefined,
        ts.getModeForUsageLocation(file, literal, options),
      );
      if (!found.resolvedModule && /^hpts(?:\/|$)/.test(literal.text))
        found = ts.resolveModuleName(literal.text, __filename, bySelfName, host);
      resolutions.set(`${importer}\0${literal.text}`, found.resolvedModule?.resolvedFileName);
      return found;
    });
  return resolutions;
}
