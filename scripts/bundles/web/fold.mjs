// Rewrites a source file by the lists in node-only.mjs. A minifier then finds the code that has become dead.
import ts from "typescript";
import { brieferComparison } from "./comparisons.mjs";
import { errorCall } from "./errors.mjs";
import { CONSTANTS, PASSED_ON, REASONS, WORDS_FROM } from "./node-only.mjs";
import { numberFor } from "./numbers.mjs";
import { declarationsOf, keyOfBinding, propertiesOf } from "./sources.mjs";

const LISTED = [...Object.keys(CONSTANTS), ...Object.keys(WORDS_FROM), ...PASSED_ON, ...REASONS];
/** Asking the checker about every name would be slow. The last two are constants that only hold a listed value. */
const WATCHED = new Set([...LISTED.map(name => name.split(".").at(-1)), "routines", "unfinished"]);

function namesOf(declaration) {
  const name = declaration.name?.text;
  const isMember =
    ts.isClassElement(declaration) ||
    ts.isTypeElement(declaration) ||
    ts.isParameterPropertyDeclaration(declaration, declaration.parent);
  if (!isMember && (ts.isFunctionLike(declaration.initializer ?? declaration) || ts.isClassLike(declaration)))
    return [name];
  const owner = ts.findAncestor(declaration.parent, node => node.name !== undefined);
  const heritage = (owner?.heritageClauses ?? []).flatMap(({ types }) => types.map(({ expression }) => expression));
  return [owner?.name, ...heritage].map(each => `${each?.text}.${name}`);
}

const isAssignment = node =>
  ts.isBinaryExpression(node) &&
  node.operatorToken.kind >= ts.SyntaxKind.FirstAssignment &&
  node.operatorToken.kind <= ts.SyntaxKind.LastAssignment;

const isIncrement = ({ operator }) =>
  operator === ts.SyntaxKind.PlusPlusToken || operator === ts.SyntaxKind.MinusMinusToken;

const acts = node =>
  ts.isCallExpression(node) || isAssignment(node) || isIncrement(node) || Boolean(ts.forEachChild(node, acts));

export class Folder {
  /** The listed names that nothing has been found to have. */
  unmet = new Set(LISTED);

  constructor(checker) {
    this.checker = checker;
  }

  /** The text of a node, with its parts folded. */
  fold(node) {
    const folded = this.replacementFor(node);
    if (folded !== undefined) return folded;
    const { text } = node.getSourceFile();
    let result = "";
    let at = node.getStart();
    ts.forEachChild(node, child => {
      result += text.slice(at, child.getStart()) + this.fold(child);
      at = child.end;
    });
    return result + text.slice(at, node.end);
  }

  replacementFor(node) {
    if (isAssignment(node) && ts.isPropertyAccessExpression(node.left)) {
      const value = this.valueOf(node.left);
      if (value === undefined) return undefined;
      return acts(node.right) ? `(${this.fold(node.right)})` : "undefined";
    }
    if (ts.isVariableDeclaration(node) && WATCHED.has(node.name.text) && !ts.isFunctionLike(node.initializer)) {
      const value = CONSTANTS[this.listedAs([node], CONSTANTS)];
      if (value !== undefined) return `${node.name.text} = ${value}`;
    }
    if (isIncrement(node) && this.valueOf(node.operand) !== undefined) return "undefined";
    const value = this.valueOf(node) ?? numberFor(this.checker, node);
    if (value !== undefined) return value;
    if (ts.isObjectLiteralExpression(node)) return this.withoutFields(node);
    if (ts.isClassElement(node) && CONSTANTS[this.listedAs([node], CONSTANTS)] === "undefined") return "";
    if (ts.isCallExpression(node) || ts.isNewExpression(node))
      return errorCall(this.checker, node, part => this.fold(part)) ?? this.withoutWords(node);
    return this.isReason(node) ? '"-"' : brieferComparison(this.checker, node, part => this.fold(part));
  }

  valueOf(node) {
    if (ts.isCallExpression(node)) {
      const callee = node.expression;
      if (!ts.isIdentifier(callee)) return this.valueOf(callee);
      return CONSTANTS[this.listedAs(this.declarationsAt(callee), CONSTANTS)];
    }
    if (ts.isPropertyAccessExpression(node))
      return this.valueOf(node.expression) === "undefined"
        ? "undefined"
        : CONSTANTS[this.listedAs(this.declarationsAt(node.name), CONSTANTS)];
    if (ts.isConditionalExpression(node)) {
      const isUndefined = side => side.text === "undefined" || this.valueOf(side) === "undefined";
      return isUndefined(node.whenTrue) && isUndefined(node.whenFalse) ? "undefined" : undefined;
    }
    if (!ts.isIdentifier(node) || node.parent.name === node || node.parent.propertyName === node) return undefined;
    const [binding] = this.declarationsAt(node);
    if (binding === undefined || !(ts.getCombinedNodeFlags(binding) & ts.NodeFlags.Const)) return undefined;
    if (ts.isVariableDeclaration(binding)) return binding.initializer && this.valueOf(binding.initializer);
    const key = keyOfBinding(binding);
    if (key === undefined || binding.initializer !== undefined) return undefined;
    const members = propertiesOf(this.checker, this.checker.getTypeAtLocation(binding.parent), key);
    return CONSTANTS[this.listedAs(declarationsOf(members), CONSTANTS)];
  }

  withoutFields(literal) {
    const isDropped = ({ name }) => {
      if (!WATCHED.has(name?.text)) return false;
      const members = propertiesOf(this.checker, this.checker.getContextualType(literal), name.text);
      return CONSTANTS[this.listedAs(declarationsOf(members), CONSTANTS)] === "undefined";
    };
    const fields = literal.properties.filter(field => !isDropped(field));
    return fields.length < literal.properties.length ? `{${fields.map(field => this.fold(field))}}` : undefined;
  }

  withoutWords(call) {
    const callee = call.expression;
    const declarations = this.declarationsAt(callee.name ?? callee);
    if (this.listedAs(declarations, PASSED_ON) !== undefined) return `(${this.fold(call.arguments[0])})`;
    const first = WORDS_FROM[this.listedAs(declarations, WORDS_FROM)];
    if (first === undefined) return undefined;
    const kept = call.arguments.slice(0, first).map(argument => this.fold(argument));
    return `${ts.isNewExpression(call) ? "new " : ""}${this.fold(callee)}(${kept})`;
  }

  /** A sentence in one of REASONS. */
  isReason(node) {
    if (!ts.isStringLiteralLike(node) && !ts.isTemplateExpression(node)) return false;
    const owner = ts.findAncestor(node, ts.isFunctionLike);
    return owner !== undefined && / \w+ /.test(node.getText()) && this.listedAs([owner], REASONS) !== undefined;
  }

  declarationsAt(name) {
    if (!WATCHED.has(name.text)) return [];
    const symbol = this.checker.getSymbolAtLocation(name);
    return declarationsOf([symbol?.flags & ts.SymbolFlags.Alias ? this.checker.getAliasedSymbol(symbol) : symbol]);
  }

  /** The name in `list`, if all the declarations have one there and agree on its value. */
  listedAs(declarations, list) {
    const isListed = name => (Array.isArray(list) ? list.includes(name) : Object.hasOwn(list, name));
    const names = declarations.map(declaration => namesOf(declaration).find(isListed));
    if (names.some(name => name === undefined || list[name] !== list[names[0]])) return undefined;
    for (const name of names) this.unmet.delete(name);
    return names[0];
  }
}
