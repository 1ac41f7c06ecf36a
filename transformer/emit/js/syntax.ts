import type ts from "typescript";
import type { Invariant } from "../../analyze/invariant";

type Operand = ts.Expression | number;

const TOKENS = {
  "+": "PlusToken",
  "-": "MinusToken",
  "*": "AsteriskToken",
  "/": "SlashToken",
  "%": "PercentToken",
  "&": "AmpersandToken",
  "|": "BarToken",
  "^": "CaretToken",
  "<<": "LessThanLessThanToken",
  ">>": "GreaterThanGreaterThanToken",
  ">>>": "GreaterThanGreaterThanGreaterThanToken",
  "<": "LessThanToken",
  "<=": "LessThanEqualsToken",
  ">": "GreaterThanToken",
  ">=": "GreaterThanEqualsToken",
  "===": "EqualsEqualsEqualsToken",
  "!==": "ExclamationEqualsEqualsToken",
  "=": "EqualsToken",
  "+=": "PlusEqualsToken",
  "-=": "MinusEqualsToken",
  "&&": "AmpersandAmpersandToken",
  "||": "BarBarToken",
  "??": "QuestionQuestionToken",
} as const;
export type Operator = keyof typeof TOKENS;

/** Small constructors for the JavaScript that is emitted into one file. */
export class Syntax {
  readonly factory: ts.NodeFactory;
  /** The namespace that "hpts/compiled" is imported as. */
  readonly runtime: ts.Identifier;
  private readonly sharedNames = new Map<string, ts.Identifier>();

  constructor(
    readonly compiler: typeof ts,
    readonly transformation: ts.TransformationContext,
  ) {
    this.factory = transformation.factory;
    this.runtime = this.name("hpts");
  }

  withStatements(file: ts.SourceFile, statements: readonly ts.Statement[]): ts.SourceFile {
    const { compiler: ts, factory } = this;
    return factory.updateSourceFile(file, ts.setTextRange(factory.createNodeArray(statements), file.statements));
  }

  /** The same, with an import of `runtime`. */
  withRuntime(file: ts.SourceFile, statements: readonly ts.Statement[]): ts.SourceFile {
    return this.withStatements(file, statements.toSpliced(this.afterDirectives(statements), 0, this.importRuntime()));
  }

  private importRuntime(): ts.Statement {
    const { factory } = this;
    const clause = factory.createImportClause(undefined, undefined, factory.createNamespaceImport(this.runtime));
    return factory.createImportDeclaration(undefined, clause, factory.createStringLiteral("hpts/compiled"));
  }

  afterDirectives(statements: readonly ts.Statement[]): number {
    const { compiler: ts } = this;
    return statements.findIndex(each => !ts.isExpressionStatement(each) || !ts.isStringLiteral(each.expression));
  }

  /** A name that differs from every name in the file, and from every other made here. */
  name(hint: string): ts.Identifier {
    return this.factory.createUniqueName(hint.replace(/\W+/g, "_"));
  }

  /** The same unique name for each `hint`, for the parameters of functions that never need an outer one's. */
  sharedName(hint: string): ts.Identifier {
    if (!this.sharedNames.has(hint)) this.sharedNames.set(hint, this.name(hint));
    return this.sharedNames.get(hint)!;
  }

  /** Plain data as a literal. Nodes within it are kept. */
  value(value: unknown): ts.Expression {
    const { factory } = this;
    if (typeof value === "string") return factory.createStringLiteral(value, value.includes('"'));
    if (typeof value === "boolean") return value ? factory.createTrue() : factory.createFalse();
    if (typeof value === "number") {
      if (!Number.isFinite(value)) return this.binary(Math.sign(value) || 0, "/", 0);
      return value < 0 || Object.is(value, -0)
        ? factory.createPrefixMinus(factory.createNumericLiteral(-value))
        : factory.createNumericLiteral(value);
    }
    if (Array.isArray(value)) return factory.createArrayLiteralExpression(value.map(element => this.value(element)));
    if ("pos" in (value as object)) return value as ts.Expression;
    return this.object(value as Record<string, unknown>);
  }

  object(fields: Readonly<Record<string, unknown>>, multiLine = false): ts.Expression {
    const present = Object.entries(fields).filter(([, value]) => value !== undefined);
    return this.factory.createObjectLiteralExpression(
      present.map(([key, value]) => this.factory.createPropertyAssignment(key, this.value(value))),
      multiLine,
    );
  }

  /** `path(a, "b", 0)` → `a.b[0]` */
  path(object: ts.Expression, ...keys: readonly (string | Operand)[]): ts.Expression {
    return keys.reduce<ts.Expression>(
      (owner, key) =>
        typeof key === "string"
          ? this.factory.createPropertyAccessExpression(owner, key)
          : this.factory.createElementAccessExpression(owner, key),
      object,
    );
  }

  method(object: ts.Expression, name: string, ...operands: readonly Operand[]): ts.Expression {
    return this.call(this.path(object, name), ...operands);
  }

  call(callee: ts.Expression, ...operands: readonly unknown[]): ts.Expression {
    return this.factory.createCallExpression(
      callee,
      undefined,
      operands.map(operand => this.value(operand)),
    );
  }

  /** A function declaration. Being hoisted, it works even in a cycle of imports. */
  hoisted(name: ts.Identifier, parameters: readonly ts.Identifier[], body: readonly ts.Statement[]): ts.Statement {
    const declared = this.parameters(parameters);
    return this.factory.createFunctionDeclaration(
      undefined,
      undefined,
      name,
      undefined,
      declared,
      undefined,
      this.block(body),
    );
  }

  parameters(names: readonly (ts.Identifier | string)[]): ts.ParameterDeclaration[] {
    return names.map(name => this.factory.createParameterDeclaration(undefined, undefined, name));
  }

  returns(value: unknown): ts.Statement {
    return this.factory.createReturnStatement(this.value(value));
  }

  binary(left: Operand, operator: Operator, right: Operand): ts.Expression {
    return this.operate(this.value(left), this.compiler.SyntaxKind[TOKENS[operator]], this.value(right));
  }

  /** The factory takes `*` to be associative, and would print `a * (b * c)` without the parentheses, which rounds differently. */
  private operate(left: ts.Expression, operator: ts.BinaryOperator, right: ts.Expression): ts.Expression {
    const { compiler, factory } = this;
    const regroups = compiler.isBinaryExpression(right) && right.operatorToken.kind === operator;
    return factory.createBinaryExpression(
      left,
      operator,
      regroups ? factory.createParenthesizedExpression(right) : right,
    );
  }

  isNumber(value: ts.Expression): ts.Expression {
    return this.binary(this.factory.createTypeOfExpression(value), "===", this.value("number"));
  }

  choose(condition: ts.Expression, yes: Operand, no: Operand): ts.Expression {
    return this.factory.createConditionalExpression(condition, undefined, this.value(yes), undefined, this.value(no));
  }

  /** `a, b, c` */
  sequence(parts: readonly ts.Expression[]): ts.Expression {
    return parts.reduce((all, next) => this.factory.createComma(all, next));
  }

  arrow(parameters: readonly (ts.Identifier | string)[], body: ts.Expression | readonly ts.Statement[]): ts.Expression {
    const declared = this.parameters(parameters);
    return this.factory.createArrowFunction(
      undefined,
      undefined,
      declared,
      undefined,
      undefined,
      "length" in body ? this.block(body) : body,
    );
  }

  block(statements: readonly ts.Statement[]): ts.Block {
    return this.factory.createBlock(statements, true);
  }

  statement(expression: ts.Expression): ts.Statement {
    return this.factory.createExpressionStatement(expression);
  }

  declarations(
    flavour: "Let" | "Const",
    pairs: readonly (readonly [ts.Identifier, ts.Expression?])[],
  ): ts.VariableDeclarationList {
    const declared = pairs.map(([name, value]) =>
      this.factory.createVariableDeclaration(name, undefined, undefined, value),
    );
    return this.factory.createVariableDeclarationList(declared, this.compiler.NodeFlags[flavour]);
  }

  /** No statement at all for no pairs. */
  declare(flavour: "Let" | "Const", pairs: readonly (readonly [ts.Identifier, ts.Expression?])[]): ts.Statement[] {
    return pairs.length === 0
      ? []
      : [this.factory.createVariableStatement(undefined, this.declarations(flavour, pairs))];
  }

  /** Makes source maps, and so stack traces, show `node` at the place of `original`. */
  at<T extends ts.Node>(original: ts.Node, node: T): T {
    return this.compiler.setSourceMapRange(node, { pos: original.getStart(), end: original.end });
  }

  invariant(invariant: Invariant): ts.Expression {
    const part = (inner: Invariant): ts.Expression => this.invariant(inner);
    switch (invariant.kind) {
      case "source":
        return invariant.node;
      case "literal":
        return this.value(invariant.value);
      case "operator":
        return this.operate(part(invariant.left), invariant.operator, part(invariant.right));
      case "method":
        return this.method(part(invariant.object), invariant.name, ...invariant.operands.map(part));
      case "singleton":
        return this.method(this.runtime, "singleton", part(invariant.range), part(invariant.index));
      case "field":
        return invariant.plain
          ? this.path(part(invariant.object), part(invariant.name))
          : this.method(this.runtime, "peek", part(invariant.object), part(invariant.name));
    }
  }
}
