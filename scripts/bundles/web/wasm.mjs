// The hand-written WebAssembly that pages use. It lies in one module, as it compresses badly between pieces of JavaScript.
import path from "node:path";
import { assemble, root } from "../common.mjs";

/** Where that module goes, as if it were a source. */
export const WASM = "runtime/web/wasm.ts";
/** A letter to each byte compresses better than base64, and more so if small numbers need no escapes. */
const SHIFT = 40;

const nameOf = source => source.replace(/\W/g, "_");
const bytesOf = source => assemble(path.join(root, source));

/** Stands in for a .wat file. `specifier` leads from there to WASM. */
export const linkToWasm = (source, specifier) => `export { ${nameOf(source)} as default } from "${specifier}";`;

export function wasmModule(sources) {
  const exports = sources.map(source => {
    const text = JSON.stringify(String.fromCharCode(...bytesOf(source).map(byte => byte + SHIFT)));
    return `export const ${nameOf(source)} = /* @__PURE__ */ bytesOf(${text});`;
  });
  return [`const bytesOf = text => Uint8Array.from(text, letter => letter.charCodeAt(0) - ${SHIFT});`, ...exports].join(
    "\n",
  );
}

/** The names that a module shares with its callers. */
export function namesInWasm(source) {
  const module = new WebAssembly.Module(bytesOf(source));
  const ends = [...WebAssembly.Module.exports(module), ...WebAssembly.Module.imports(module)];
  return ends.flatMap(({ module, name }) => [module, name]);
}
