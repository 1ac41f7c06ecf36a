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

/** `given` are modules that the file gets in place of those that it would require. */
export function requireWithBytecode(file: string, given: Readonly<Record<string, unknown>> = {}): unknown {
  // V8 checks only the source's length.
  const key = [file, stampOf(file), process.version, process.arch, ...process.execArgv].join();
  const name = `${path.basename(file)}-${(hashText(key) >>> 0).toString(16)}`;
  const cachedData = cacheFolders("bytecode").reduce<Buffer | undefined>(
    (found, folder) => found ?? read(folder, name),
    undefined,
  );
  const bytes = fs.readFileSync(file);
  const text = bytes.toString(isAscii(bytes) ? "latin1" : "utf8");
  const source = `(function (exports, require, module, __filename, __dirname) {${text}\n})`;
  const script = new Script(source, { filename: file, cachedData });
  if (script.cachedDataRejected !== false) unsaved.set(name, script);
  const module = Object.assign(new Module(file), { filename: file });
  const stock = createRequire(file);
  const require = Object.assign((id: string): unknown => given[id] ?? stock(id), stock);
  script.runInThisContext()(module.exports, require, module, file, path.dirname(file));
  return module.exports;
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

/** For after a compilation, when the functions that one needs have been compiled too. */
export function saveBytecode(): void {
  for (const folder of unsaved.size > 0 ? cacheFolders("bytecode") : []) {
    try {
      fs.mkdirSync(folder, { recursive: true, mode: 0o700 });
      if (!isOwn(folder)) continue;
      removeOlder(folder, /-[0-9a-f]+$/, SLOT_LIFE_MS);
      for (const [name, script] of unsaved) {
        const code = script.createCachedData();
        const checksum = Buffer.alloc(CHECKSUM_BYTES);
        checksum.writeUInt32LE(crc32(code));
        const draft = path.join(folder, `draft-${process.pid}`);
        fs.writeFileSync(draft, Buffer.concat([checksum, code]));
        fs.renameSync(draft, path.join(folder, name));
      }
      return;
    } catch {
      // The next folder may do.
    }
  }
}
