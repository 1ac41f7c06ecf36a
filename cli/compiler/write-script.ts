// Writes a program into the cache so that it behaves as if it ran from its sources. The build folder mirrors the
// sources' folders and links to the node_modules of each, so Node finds the packages that it would find there.
import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import type ts from "typescript";
import { redirectSpecifiers } from "./specifiers";
import type { Script } from "./script";
import { PACKAGE_ROOT, compiler } from "./typescript";

/** Returns the JavaScript files, the main one first. */
export function writeScript(script: Script, build: string, system: ts.System): string[] {
  const mirror = (original: string): string =>
    path.join(build, "root", original.replace(":", "").replaceAll("node_modules", "node-modules"));
  const outputs = new Map(
    script.files.map(file => [
      path.resolve(file.fileName),
      `${mirror(file.fileName)}.${isEsm(script.program, file) ? "mjs" : "cjs"}`,
    ]),
  );
  const linked = new Set<string>();
  link(PACKAGE_ROOT, path.join(build, "node_modules/hpts"));
  for (const file of script.files) {
    for (let folder = path.dirname(file.fileName); !linked.has(folder); folder = path.dirname(folder)) {
      linked.add(folder);
      link(path.join(folder, "node_modules"), path.join(mirror(folder), "node_modules"));
    }
    const emitted: { code?: string; map?: string } = {};
    const after = [redirectSpecifiers(script, file, outputs, system)];
    script.program.emit(
      file,
      (name, text) => (emitted[name.endsWith(".map") ? "map" : "code"] = text),
      undefined,
      false,
      { after },
    );
    writeModule(file, outputs.get(path.resolve(file.fileName))!, emitted.code!, emitted.map!);
  }
  return [...outputs.values()];
}

function isEsm(program: ts.Program, file: ts.SourceFile): boolean {
  const internal = program as ts.Program & { getEmitModuleFormatOfFile(file: ts.SourceFile): ts.ModuleKind };
  return internal.getEmitModuleFormatOfFile(file) >= compiler().ModuleKind.ES2015;
}

function link(target: string, name: string): void {
  fs.mkdirSync(path.dirname(name), { recursive: true });
  fs.symlinkSync(target, name, "junction");
}

function writeModule(file: ts.SourceFile, output: string, code: string, mapText: string): void {
  const source = path.resolve(file.fileName);
  const map = JSON.parse(mapText) as { mappings: string };
  const body = code.replace(/^#!/, "//").replace(/\/\/# sourceMappingURL=.*\s*$/, "");
  const prologue = output.endsWith(".mjs") ? esmPrologue(file, source) : commonJsPrologue(body, source);
  fs.writeFileSync(
    output,
    `${prologue}\n${body}//# sourceMappingURL=${encodeURIComponent(path.basename(output))}.map\n`,
  );
  fs.writeFileSync(
    `${output}.map`,
    JSON.stringify({
      ...map,
      file: path.basename(output),
      sources: [pathToFileURL(source).href],
      mappings: `;${map.mappings}`,
    }),
  );
}

/** Makes the idioms that compare a module's own name with `process.argv[1]` hold. */
const claimMain = (ownName: string, source: string): string =>
  `if (globalThis.process.argv[1] === ${ownName}) globalThis.process.argv[1] = ${JSON.stringify(source)};`;

/** One line that gives a module its source's name. CommonJS's names are there too, as a file with no tsconfig.json may use either. */
function esmPrologue(file: ts.SourceFile, source: string): string {
  const meta = { url: pathToFileURL(source).href, filename: source, dirname: path.dirname(source) };
  const declared = (file as ts.SourceFile & { locals?: Map<string, unknown> }).locals;
  const commonJs = Object.entries({
    __filename: "import.meta.filename",
    __dirname: "import.meta.dirname",
    require: 'globalThis.process.getBuiltinModule("node:module").createRequire(import.meta.url)',
  }).filter(([name]) => file.text.includes(name) && !declared?.has(name.replace(/^__/, "___")));
  return [
    claimMain("import.meta.filename", source),
    ...Object.entries(meta).map(([name, value]) => `import.meta.${name} = ${JSON.stringify(value)};`),
    ...commonJs.map(([name, value]) => `const ${name} = ${value};`),
  ].join(" ");
}

function commonJsPrologue(body: string, source: string): string {
  const strict = /^"use strict";/m.test(body) ? '"use strict"; ' : "";
  return `${strict}${claimMain("__filename", source)} __filename = ${JSON.stringify(source)}; __dirname = ${JSON.stringify(path.dirname(source))};`;
}
