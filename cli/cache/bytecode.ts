// Loads large CommonJS files with V8's bytecode from an earlier run. Whatever goes wrong here costs only a compilation.
import { isAscii } from "node:buffer";
import fs from "node:fs";
import { Module, createRequire } from "node:module";
import path from "node:path";
import { Script } from "node:vm";
import { crc32 } from "node:zlib";
import { hashText } from "../../runtime/hash";
import { cacheFolders, isOwn } from "../../runtime/node/cache-folders";
import { stampOf } from "./inputs";
import { SLOT_LIFE_MS, removeOlder } from "./store";

const CHECKSUM_BYTES = 4;

/** The scripts that had no bytecode, by the name to save it under. */
const unsaved = new Map<string, Script>();

/** V8 checks only the source's length, and its own flags. */
function nameOf(file: string): string {
  const key = [file, stampOf(file), process.version, process.arch, process.env.NODE_OPTIONS, ...process.execArgv];
  return `${path.basename(file)}-${(hashText(key.join()) >>> 0).toString(16)}`;
}

function scriptOf(file: string, cachedData?: Buffer): Script {
  const bytes = fs.readFileSync(file);
  const text = bytes.toString(isAscii(bytes) ? "latin1" : "utf8");
  const source = `(function (exports, require, module, __filename, __dirname) {${text}\n})`;
  return new Script(source, { filename: file, cachedData });
}

type Modules = Readonly<Record<string, unknown>>;

/** `given` are modules that the file gets in place of those that it would require. */
export const requireWithBytecode = (file: string, given?: Modules): unknown => compileWithBytecode(file)(given);

/** The same in two steps. The result runs the file. */
export function compileWithBytecode(file: string): (given?: Modules) => unknown {
  const name = nameOf(file);
  const cachedData = cacheFolders("bytecode").reduce<Buffer | undefined>(
    (found, folder) => found ?? read(folder, name),
    undefined,
  );
  const script = scriptOf(file, cachedData);
  if (script.cachedDataRejected !== false) unsaved.set(name, script);
  return (given = {}) => {
    const module = Object.assign(new Module(file), { filename: file });
    const stock = createRequire(file);
    const require = Object.assign((id: string): unknown => given[id] ?? stock(id), stock);
    script.runInThisContext()(module.exports, require, module, file, path.dirname(file));
    return module.exports;
  };
}

function read(folder: string, name: string): Buffer | undefined {
  try {
    const bytes = fs.readFileSync(path.join(folder, name));
    const code = bytes.subarray(CHECKSUM_BYTES);
    return isOwn(folder) && bytes.readUInt32LE() === crc32(code) ? code : undefined;
  } catch {
    return undefined;
  }
}

/** The first folder that can take bytecode. */
function writableFolder(): string | undefined {
  return cacheFolders("bytecode").find(folder => {
    try {
      fs.mkdirSync(folder, { recursive: true, mode: 0o700 });
      fs.accessSync(folder, fs.constants.W_OK);
      return isOwn(folder);
    } catch {
      return false;
    }
  });
}

/** For after a compilation, when the functions that one needs have been compiled too. */
export function saveBytecode(): void {
  const folder = unsaved.size > 0 ? writableFolder() : undefined;
  if (folder === undefined) return;
  try {
    removeOlder(folder, /-[0-9a-f]+$/, SLOT_LIFE_MS);
    for (const [name, script] of unsaved) {
      const code = script.createCachedData();
      const checksum = Buffer.alloc(CHECKSUM_BYTES);
      checksum.writeUInt32LE(crc32(code));
      const draft = path.join(folder, `draft-${process.pid}`);
      fs.writeFileSync(draft, Buffer.concat([checksum, code]));
      fs.renameSync(draft, path.join(folder, name));
    }
  } catch {
    // The next run will try again.
  }
  unsaved.clear();
}

/**
 * Sees that the cache has all of a file's functions: loading them all takes less time than compiling those that a short run
 * calls. No other thread may be running, as V8 is told for a moment to put off no compiling.
 */
export function prepareWholeBytecode(file: string): void {
  const name = nameOf(file);
  if (cacheFolders("bytecode").some(folder => fs.existsSync(path.join(folder, name)))) return;
  if (process.versions.bun !== undefined || writableFolder() === undefined) return;
  const { setFlagsFromString } = process.getBuiltinModule("node:v8");
  setFlagsFromString("--no-lazy");
  unsaved.set(name, scriptOf(file));
  setFlagsFromString("--lazy");
  saveBytecode();
}
