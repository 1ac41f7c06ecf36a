// Makes each error of a catalogue an export, so that the page and its workers each take in only those that they throw.
// Its values go by position, which spares their names.
import ts from "typescript";

const IMPORT = /\bimport \{ (\w+Errors) \} from/g;
const PLACEHOLDER = /\{(\w+)\}/g;

const messageOf = entry => entry.initializer.elements.map(sentence => sentence.text).join(" ");
const placeholdersOf = entry => [...new Set(Array.from(messageOf(entry).matchAll(PLACEHOLDER), match => match[1]))];

const isError = node => ts.isPropertyAccessExpression(node) && /^[a-z]+Errors$/.test(node.expression.text ?? "");
export const isErrorCall = node => ts.isCallExpression(node) && isError(node.expression);

/** `runErrors.NAME({ count, limit: 8 })` → `runErrors.NAME([count, 8])`. `textOf` gives the text of a part. */
export function errorCall(checker, call, textOf) {
  if (!isErrorCall(call)) return undefined;
  const [entry] = checker.getSymbolAtLocation(call.expression.name).declarations;
  const [given, ...options] = call.arguments;
  const values = placeholdersOf(entry).map(key => {
    const field = given.properties?.find(({ name }) => name?.text === key);
    if (field === undefined) throw new Error(`Write out the values of ${call.expression.getText()} in the call.`);
    return textOf(field.initializer ?? field.name);
  });
  return `${call.expression.getText()}(${[`[${values}]`, ...options.map(textOf)]})`;
}

/** `import { runErrors }` → `import * as runErrors`, and `runErrors = catalogue({ NAME: [cause, fix] })` → `NAME = …` */
export function splitCatalogues(text) {
  if (!text.includes("= catalogue({")) return text.replace(IMPORT, "import * as $1 from");
  const file = ts.createSourceFile("errors.ts", text, ts.ScriptTarget.Latest);
  const [templates] = file.statements.find(ts.isVariableStatement).declarationList.declarations[0].initializer
    .arguments;
  const exports = templates.properties.map(entry => {
    const message = messageOf(entry).replace(PLACEHOLDER, (_, key) => `{${placeholdersOf(entry).indexOf(key)}}`);
    return `export const ${entry.name.text} = /* @__PURE__ */ factoryOf("${entry.name.text}", ${JSON.stringify(message)});`;
  });
  return ['import { factoryOf } from "./catalogue";', ...exports].join("\n");
}
