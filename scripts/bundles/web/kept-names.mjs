// The names of properties that code outside a build knows, and that must therefore keep their spelling.
import fs from "node:fs";
import path from "node:path";
import ts from "typescript";
import { root } from "../common.mjs";
import { eachNode, isText } from "./sources.mjs";

const compiled = (...names) => names.map(name => `runtime/compiled/${name}.ts`);

/** What these declare is shared with emitted code, with the browser or with tests, unless it is private. */
export const SHARED = [
  ...compiled("site", "description", "frame", "level-frame", "reference-frame", "nest"),
  "runtime/model/array-scope.ts",
  "runtime/observe/observer.ts",
  "runtime/web/browser.ts",
];

/** The engine itself looks for these. */
export const PROTOCOLS = [
  "then",
  "next",
  "done",
  "value",
  "return",
  "toString",
  "valueOf",
  "toJSON",
  "cause",
  "length",
];
/** Tests of this build look inside it for these. */
const FOR_TESTS = ["setting", "processAt", "grid", "ownRank", "ghostLo", "ghostHi", "address"];

const filesUnder = folder =>
  fs
    .readdirSync(path.join(root, folder), { recursive: true })
    .filter(name => /\.m?ts$/.test(name))
    .map(name => `${folder}/${name}`);

/** What `namesAt` gives for each node of some sources. */
function namesIn(sources, namesAt) {
  const names = [];
  for (const source of sources) {
    const file = ts.createSourceFile(source, fs.readFileSync(path.join(root, source), "utf8"), ts.ScriptTarget.Latest);
    eachNode(file, node => names.push(...namesAt(node)));
  }
  return names;
}

const memberAt = node => (ts.isTypeElement(node) || ts.isClassElement(node) ? [node.name?.text] : []);
const keyAt = node => (ts.isObjectLiteralElement(node) ? [node.name?.text] : []);

/** Those in the public declarations, and any that the transformer might write. */
export const outwardNames = () => [
  ...PROTOCOLS,
  ...FOR_TESTS,
  ...namesIn(filesUnder("types"), node => (isText(node) ? [node.text] : memberAt(node))),
  ...namesIn(filesUnder("transformer/emit"), node => (isText(node) ? (node.text.match(/\w+/g) ?? []) : keyAt(node))),
];

/** Those of the objects that pass between the compiler of loops and the runtime. */
export const variantNames = () =>
  namesIn([...compiled("variant", "site", "description", "kernel-area"), "runtime/observe/observer.ts"], memberAt);
