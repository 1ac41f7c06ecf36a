// What some source files do with each property's name.
import ts from "typescript";
import { isErrorCall } from "./errors.mjs";
import { declarationsOf, eachNode, isText, keyOfBinding, propertiesOf } from "./sources.mjs";

/** They show an object's keys, or put them on one that may be a program's, such as an error. */
const REFLECTS = /^(?:Object\.(?:keys|entries|hasOwn|getOwn\w+|assign|defineProperties)|Reflect\.\w+)$/;

export class Census {
  /** By name, for each place that has it: the declarations that it may mean there. None are known for a key of a record. */
  meanings = new Map();
  /** Those that the files give to some object. */
  given = new Set();
  /** Those whose spelling shows, or is asked for by a key that is computed. */
  spelt = new Set();
  /** Strings of one word, which might be used as keys. */
  words = new Set();

  constructor(checker, file) {
    this.checker = checker;
    eachNode(file, node => this.visit(node));
  }

  visit(node) {
    const { checker } = this;
    const key = keyOfBinding(node);
    if (key !== undefined) this.note(key, propertiesOf(checker, checker.getTypeAtLocation(node.parent), key));
    else if (ts.isPropertyAccessExpression(node)) {
      this.note(node.name.text, [checker.getSymbolAtLocation(node.name)]);
      if (ts.isAssignmentTarget(node)) this.given.add(node.name.text);
    } else if (ts.isObjectLiteralExpression(node)) this.visitLiteral(node);
    else if (ts.isClassLike(node)) this.visitClass(node);
    else if (ts.isElementAccessExpression(node)) {
      const { flags } = checker.getTypeAtLocation(node.argumentExpression);
      if (!(flags & (ts.TypeFlags.NumberLike | ts.TypeFlags.ESSymbolLike))) this.spellKeysOf(node.expression);
    } else if (ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.InKeyword) {
      if (!isText(node.left)) this.spellKeysOf(node.right);
    } else if (ts.isForInStatement(node)) this.spellKeysOf(node.expression);
    else if (ts.isCallExpression(node) && REFLECTS.test(node.expression.getText()))
      for (const argument of node.arguments) this.spellKeysOf(argument);
    // `value as { key: Type }` is said of what comes from outside.
    else if (ts.isAsExpression(node))
      eachNode(node.type, part => ts.isTypeElement(part) && this.spelt.add(part.name?.text));
    else if (isText(node) && !ts.isLiteralTypeNode(node.parent)) {
      if (/^\w+$/.test(node.text)) this.words.add(node.text);
      // WebAssembly's imports are named in quotes.
      if (/^"\w+"$/.test(node.text)) this.spelt.add(node.text.slice(1, -1));
    }
  }

  note(name, symbols) {
    if (!this.meanings.has(name)) this.meanings.set(name, []);
    this.meanings.get(name).push(declarationsOf(symbols));
  }

  /** A key means what the receiver declares, if the literal has a receiver with a type. */
  visitLiteral(literal) {
    if (isErrorCall(literal.parent) && literal.parent.arguments[0] === literal) return;
    const wanted = this.checker.getContextualType(literal);
    for (const { name, symbol } of literal.properties) {
      if (name?.text === undefined) continue;
      if (isText(name)) this.spelt.add(name.text);
      this.given.add(name.text);
      this.note(name.text, wanted === undefined ? [symbol] : propertiesOf(this.checker, wanted, name.text));
    }
  }

  visitClass({ members }) {
    const parameters = members.find(ts.isConstructorDeclaration)?.parameters ?? [];
    for (const member of [
      ...members,
      ...parameters.filter(each => ts.isParameterPropertyDeclaration(each, each.parent)),
    ]) {
      if (member.name?.text === undefined) continue;
      this.given.add(member.name.text);
      this.note(member.name.text, [{ declarations: [member] }]);
    }
  }

  spellKeysOf(object) {
    const type = this.checker.getTypeAtLocation(object);
    for (const each of type.isUnion() ? type.types : [type])
      for (const { name } of this.checker.getApparentType(each).getProperties()) this.spelt.add(name);
  }
}
