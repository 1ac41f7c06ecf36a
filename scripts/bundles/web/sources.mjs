// The runtime's sources with their types, for the steps that must know what a name refers to.
import path from "node:path";
import ts from "typescript";
import { root } from "../common.mjs";

const sources = new Map();

/** A file's path from the root. It is asked for very often. */
export function sourceOf(file) {
  if (!sources.has(file)) sources.set(file, path.relative(root, file).replaceAll(path.sep, "/"));
  return sources.get(file);
}

export function openSources(entries) {
  const { config } = ts.readConfigFile(path.join(root, "tsconfig.json"), ts.sys.readFile);
  const { options } = ts.convertCompilerOptionsFromJson(config.compilerOptions, root);
  const program = ts.createProgram(
    entries.map(source => path.join(root, source)),
    // Whatever comes from Node or the browser is then of unknown origin, which is all that matters.
    { ...options, types: [] },
  );
  return { checker: program.getTypeChecker(), fileOf: source => program.getSourceFile(path.join(root, source)) };
}

export function eachNode(node, visit) {
  visit(node);
  ts.forEachChild(node, child => eachNode(child, visit));
}

/** A property of each type in a union that has it. */
export function propertiesOf(checker, type, name) {
  const types = type === undefined ? [] : type.isUnion() ? type.types : [type];
  return types.flatMap(each => checker.getApparentType(each).getProperty(name) ?? []);
}

export const declarationsOf = symbols => symbols.flatMap(symbol => symbol?.declarations ?? []);

/** `a` in `const { a } = b` and in `const { a: c } = b`. */
export const keyOfBinding = node =>
  ts.isBindingElement(node) && ts.isObjectBindingPattern(node.parent) && !node.dotDotDotToken
    ? (node.propertyName ?? node.name).text
    : undefined;

export const isText = node => ts.isStringLiteralLike(node) || ts.isTemplateLiteralToken(node);
