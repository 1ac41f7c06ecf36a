// What a program's variables hold, as far as their declarations and its calls tell.
import type ts from "typescript";
import type { Context } from "../analyze/context";
import { Frame } from "../analyze/facts/frame";
import { isCallable, isStatic, keyTextOf, nameOf } from "../analyze/functions";
import { isConstant, symbolOf } from "../analyze/recognize";
import { constructAround, contains, textOf } from "../analyze/syntax";
import { writesTo } from "../analyze/variables";
import { evaluate } from "./evaluate";
import { valueOfType } from "./from-type";
import { closureOf, instanceOfClass } from "./instances";
import { Sites } from "./sites";
import { ABSENT, Environment, StandIn, fieldOf, guessed, plain } from "./stand-in";
import type { Value } from "./stand-in";

/** More calls than this seldom show another choice. */
const MOST_SITES = 8;

export class World {
  readonly root = new Environment();
  /** For each class, the instance that stands for any. */
  readonly instances = new Environment();
  private found: Sites | undefined = undefined;

  constructor(
    readonly context: Context,
    readonly program: ts.Program,
  ) {}

  get sites(): Sites {
    const files = this.program.getSourceFiles().filter(file => !file.isDeclarationFile);
    return (this.found ??= new Sites(this.context, files));
  }

  /** A value of the type that a declaration or expression has. */
  ofType(node: ts.Node): Value {
    const { ts, checker } = this.context;
    const name = ts.isExpression(node) ? node : (ts.getNameOfDeclaration(node as ts.Declaration) ?? node);
    const label = ts.isExpression(name) ? Frame.of(this.context).named(name).name : name.getText();
    return valueOfType(this, checker.getTypeAtLocation(name), label);
  }

  /** The same declaration in the same call gives the same value. */
  declared(declaration: ts.Node, from: Environment): Value {
    const environment = from.of(declaration);
    const value = environment.remember(declaration, () => this.initial(declaration, environment));
    return value === ABSENT ? this.ofType(declaration) : value;
  }

  /** The value of `this` at `node`. */
  receiver(node: ts.Node, from: Environment): Value {
    const { context } = this;
    const { ts } = context;
    const owner = ts.findAncestor(
      node,
      each => ts.isClassElement(each) || (ts.isFunctionLike(each) && !ts.isArrowFunction(each)),
    );
    if (owner === undefined) return undefined;
    const environment = from.of(node);
    if (environment.receiver !== undefined) return environment.receiver();
    const { parent } = owner;
    if (ts.isObjectLiteralExpression(parent)) return evaluate(this, parent, environment);
    if (!ts.isClassLike(parent)) return this.ofType(node);
    return isStatic(context, owner as ts.ClassElement)
      ? this.declared(parent, environment)
      : instanceOfClass(this, parent, "this");
  }

  /** One of several values, with a note if they would give different kernels. */
  choose(name: string, options: readonly Value[]): Value {
    const essenceOf = (option: Value): unknown => {
      const value = plain(option);
      if (value instanceof StandIn) return value.parts.closure?.node ?? value.parts.type ?? value.trait;
      return typeof value === "number" || typeof value === "bigint" ? typeof value : value;
    };
    const [first] = options;
    if (options.every(option => option === first)) return first;
    const differs = options.some(option => essenceOf(option) !== essenceOf(first));
    return guessed(first, differs ? `\`${name}\`, taken to be ${this.inWords(first)}` : undefined);
  }

  private inWords(option: Value): string {
    const value = plain(option);
    if (!(value instanceof StandIn)) return typeof value === "string" ? JSON.stringify(value) : String(value);
    const { closure, type } = value.parts;
    if (type !== undefined) return `an instance of \`${nameOf(this.context, type)}\``;
    if (closure === undefined) return `the first that it is given (${value.trait})`;
    const name = nameOf(this.context, closure.node);
    return name ? `\`${name}\`` : `\`${textOf(closure.node)}\``;
  }

  private initial(declaration: ts.Node, environment: Environment): Value {
    const { context } = this;
    const { ts, checker } = context;
    if (declaration.getSourceFile().isDeclarationFile && !ts.isEnumMember(declaration)) return this.ofType(declaration);
    if (isCallable(context, declaration)) return closureOf(this, declaration, environment);
    if (ts.isEnumMember(declaration)) return checker.getConstantValue(declaration) ?? this.ofType(declaration);
    if (ts.isExportAssignment(declaration)) return evaluate(this, declaration.expression, environment);
    if (ts.isParameter(declaration)) return this.parameter(declaration, environment);
    if (ts.isBindingElement(declaration)) return this.element(declaration, environment);
    if (!ts.isVariableDeclaration(declaration)) return this.ofType(declaration);
    const { initializer, name, parent } = declaration;
    if (ts.isForOfStatement(parent.parent)) {
      const item = fieldOf(evaluate(this, parent.parent.expression, environment), "0");
      return item === ABSENT ? this.ofType(declaration) : guessed(item);
    }
    const first = initializer && evaluate(this, initializer, environment);
    const writes =
      ts.isIdentifier(name) && !isConstant(context, declaration) ? writesTo(context, symbolOf(context, name)!) : [];
    if (writes.length === 0) return initializer === undefined ? this.ofType(declaration) : first;
    const assigned = writes.flatMap(({ parent: write }) =>
      ts.isBinaryExpression(write) && write.operatorToken.kind === ts.SyntaxKind.EqualsToken ? [write.right] : [],
    );
    // A number that changes is no constant, whatever it starts as.
    if (typeof plain(first) === "number") return this.ofType(declaration);
    const options = [first, ...assigned.slice(0, MOST_SITES).map(value => evaluate(this, value, environment))];
    const present = options.filter(option => plain(option) !== undefined && plain(option) !== null);
    return present.length === 0 ? this.ofType(declaration) : this.choose(name.getText(), present);
  }

  private parameter(parameter: ts.ParameterDeclaration, environment: Environment): Value {
    const { context } = this;
    const { ts } = context;
    const owner = parameter.parent;
    const position = owner.parameters.filter(({ name }) => name.getText() !== "this").indexOf(parameter);
    const orDefault = (value: Value): Value =>
      value === undefined && parameter.initializer ? evaluate(this, parameter.initializer, environment) : value;
    if (parameter.dotDotDotToken || !isCallable(context, owner) || constructAround(context, owner))
      return this.ofType(parameter);
    const isConstructor = ts.isConstructorDeclaration(owner);
    if (environment.scope === (isConstructor ? owner.parent : owner))
      return environment.operands === undefined
        ? this.ofType(parameter)
        : orDefault(environment.operands[position]?.());
    const calls = isConstructor
      ? this.sites.constructions.filter(
          ({ expression }) => symbolOf(context, expression)?.valueDeclaration === owner.parent,
        )
      : this.sites.callsOf(owner).filter(call => !contains(owner, call));
    const options = calls.slice(0, MOST_SITES).map(call => {
      const operand = call.arguments?.[position];
      return orDefault(operand && evaluate(this, operand, this.root));
    });
    return options.length === 0 ? this.ofType(parameter) : this.choose(parameter.name.getText(), options);
  }

  private element(element: ts.BindingElement, environment: Environment): Value {
    const { context } = this;
    const pattern = element.parent;
    const key = context.ts.isArrayBindingPattern(pattern)
      ? String(pattern.elements.indexOf(element))
      : keyTextOf(context, element.propertyName ?? element.name);
    if (key === undefined || element.dotDotDotToken) return this.ofType(element);
    const value = fieldOf(this.declared(pattern.parent, environment), key);
    if (value !== ABSENT && value !== undefined && (plain(value) as StandIn | null)?.trait !== "accessor") return value;
    return element.initializer ? evaluate(this, element.initializer, environment) : this.ofType(element);
  }
}
