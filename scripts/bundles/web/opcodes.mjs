// The contents of runtime/web/opcodes.d.ts.
import fs from "node:fs";
import path from "node:path";
import { OPCODE } from "../../../node_modules/watr/src/const.js";
import { root } from "../common.mjs";

/** Each prefix, with its last code that kernels may use. */
const PAGES = { 0: 0xc4, 0xfc: 0x07, 0xfd: 0xff };
/** Every instruction's name is made of words from these. */
const SOURCES = ["kernel/lower/code.ts"].concat(
  fs.readdirSync(path.join(root, "kernel/targets/wasm")).map(file => `kernel/targets/wasm/${file}`),
);

function withoutRepeatedTypes(names) {
  let last;
  return names.map(name => name.replace(/^\w+(?=\.)/, type => (type === last ? "" : (last = type))));
}

export function opcodesModule() {
  const text = SOURCES.map(source => fs.readFileSync(path.join(root, source), "utf8")).join("\n");
  const words = new Set(
    text
      .match(/"[^"\n]*"|`[^`\n]*`/g)
      .join()
      .match(/[a-z]+/g),
  );
  // Kernels compute on doubles, so the few instructions on singles are written out in full.
  const mayBeUsed = name =>
    name.startsWith("f32") ? text.includes(`"${name}"`) : name.match(/[a-z]{2,}/g).every(word => words.has(word));
  const names = new Map(
    Object.keys(OPCODE)
      .reverse()
      .map(name => [OPCODE[name], name]),
  );
  const pages = Object.entries(PAGES).map(([prefix, last]) => {
    const page = Array.from({ length: last + 1 }, (_, code) => names.get((prefix << 16) + code));
    return [prefix, withoutRepeatedTypes(page.map(name => (name && mayBeUsed(name) ? name : ""))).join(" ")];
  });
  return `export const NAMES = ${JSON.stringify(Object.fromEntries(pages))};`;
}
