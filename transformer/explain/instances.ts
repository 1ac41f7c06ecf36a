// Stand-ins for the program's own functions, classes and objects.
import type ts from "typescript";
import { baseOf, isCallable, isStatic, isTypeOnly, keyTextOf } from "../analyze/functions";
import type { Callable } from "../analyze/functions";
import { symbolOf } from "../analyze/recognize";
import { textOf } from "../analyze/syntax";
import { isForeign } from "../describe/reach/values";
import { evaluate, operandsOf } from "./evaluate";
import { fieldOfType } from "./from-type";
import { ABSENT, Environment, StandIn, fieldOf, guessed, plain, recordOf } from "./stand-in";
import type { Value } from "./stand-in";
import type { World } from "./world";

type Member = ts.ClassElement | ts.ObjectLiteralElementLike;

export function closureOf(world: World, node: Callable, environment: Environment): StandIn {
  const { context } = world;
  const closure = { node, environment };
  if (!context.ts.isClassLike(node)) return new StandIn("function", { closure });
  const base = (): StandIn | undefined => baseClassOf(world, node, environment);
  const members = (wanted: boolean): Member[] => node.members.filter(member => isStatic(context, member) === wanted);
  const prototype = new StandIn("object", {
    field: key => memberOf(world, members(false).filter(context.ts.isFunctionLike), key, environment),
    prototype: () => base()?.get("prototype") as StandIn | undefined,
  });
  const field = (key: string): Value | typeof ABSENT =>
    key === "prototype" ? prototype : memberOf(world, members(true), key, environment);
  return new StandIn("function", { closure, field, prototype: base });
}

function baseClassOf(world: World, node: ts.ClassLikeDeclaration, environment: Environment): StandIn | undefined {
  const expression = baseOf(world.context, node);
  const base = expression && plain(evaluate(world, expression, environment));
  const isClass =
    base instanceof StandIn && base.parts.closure && world.context.ts.isClassLike(base.parts.closure.node);
  return isClass && base.parts.closure!.node !== node ? base : undefined;
}

function memberOf(
  world: World,
  members: readonly Member[],
  key: string,
  environment: Environment,
): Value | typeof ABSENT {
  const { context } = world;
  const { ts } = context;
  const named = members.filter(
    each =>
      keyTextOf(context, each.name) === key &&
      !isTypeOnly(context, each) &&
      (!ts.isFunctionLike(each) || isCallable(context, each)),
  );
  const member = named.at(-1);
  if (member === undefined) return ABSENT;
  if (ts.isAccessor(member)) {
    const [get, set] = [named.find(ts.isGetAccessor), named.find(ts.isSetAccessor)];
    return recordOf("accessor", {
      get: get && world.declared(get, environment),
      set: set && world.declared(set, environment),
    });
  }
  if (ts.isShorthandPropertyAssignment(member)) return evaluate(world, member.name, environment);
  if (!ts.isPropertyAssignment(member) && !ts.isPropertyDeclaration(member)) return world.declared(member, environment);
  const value = member.initializer && evaluate(world, member.initializer, environment);
  // A field that starts out empty is likely to be filled before a loop reads it.
  return value ?? world.ofType(member);
}

export function objectLiteralOf(world: World, node: ts.ObjectLiteralExpression, environment: Environment): Value {
  const { context } = world;
  const { ts, checker } = context;
  return new StandIn("object", {
    field(key) {
      for (const member of [...node.properties].reverse()) {
        if (keyTextOf(context, member.name) === key) return memberOf(world, node.properties, key, environment);
        const spread = ts.isSpreadAssignment(member)
          ? fieldOf(evaluate(world, member.expression, environment), key)
          : ABSENT;
        if (spread !== ABSENT) return spread;
      }
      return ABSENT;
    },
    keys: () =>
      checker
        .getTypeAtLocation(node)
        .getProperties()
        .map(property => property.name),
  });
}

/** `operands` are the constructor's, if they are known. */
export function instanceOf(
  world: World,
  type: StandIn,
  operands: readonly (() => Value)[] | undefined,
  caller: Environment,
): StandIn {
  const { context } = world;
  const { ts, checker } = context;
  const node = type.parts.closure!.node as ts.ClassLikeDeclaration;
  const calls: Environment[] = [];
  const instance: StandIn = new StandIn("object", {
    type: node,
    prototype: () => type.get("prototype") as StandIn,
    field(key) {
      for (const call of calls) {
        const value = ownField(world, call, key);
        if (value !== ABSENT) return value;
      }
      const isInherited = (type.get("prototype") as StandIn).get(key) !== ABSENT;
      return isInherited ? ABSENT : fieldOfType(world, checker.getTypeAtLocation(node), key, "this");
    },
    keys: () =>
      checker
        .getTypeAtLocation(node)
        .getProperties()
        .filter(({ flags, name }) => flags & ts.SymbolFlags.Property && !name.startsWith("#"))
        .map(property => property.name),
  });
  for (let owner: StandIn | undefined = type, given = operands; owner !== undefined; owner = owner.parts.prototype!()) {
    const { node: each, environment } = owner.parts.closure!;
    if (calls.some(call => call.scope === each)) break;
    const call = new Environment(each, environment, given, () => instance, caller);
    calls.push(call);
    const superCall = expressionsOfConstructor(world, each as ts.ClassLikeDeclaration)
      .filter(ts.isCallExpression)
      .find(({ expression }) => expression.kind === ts.SyntaxKind.SuperKeyword);
    if (superCall !== undefined) given = operandsOf(world, superCall, call);
  }
  return instance;
}

const constructorOf = (
  { context: { ts } }: World,
  node: ts.ClassLikeDeclaration,
): ts.ConstructorDeclaration | undefined =>
  node.members.filter(ts.isConstructorDeclaration).find(member => member.body !== undefined);

function expressionsOfConstructor(world: World, node: ts.ClassLikeDeclaration): ts.Expression[] {
  const statements = constructorOf(world, node)?.body!.statements;
  return statements?.filter(world.context.ts.isExpressionStatement).map(statement => statement.expression) ?? [];
}

/** What one class of an instance's chain stores in a field. `call` is the run of its constructor. */
function ownField(world: World, call: Environment, key: string): Value | typeof ABSENT {
  const { context } = world;
  const { ts } = context;
  const node = call.scope as ts.ClassLikeDeclaration;
  const assignment = expressionsOfConstructor(world, node)
    .filter(ts.isBinaryExpression)
    .findLast(
      ({ left, operatorToken }) => operatorToken.kind === ts.SyntaxKind.EqualsToken && left.getText() === `this.${key}`,
    );
  if (assignment !== undefined) return evaluate(world, assignment.right, call) ?? world.ofType(assignment.left);
  const parameter = constructorOf(world, node)?.parameters.find(
    ({ modifiers, name }) => modifiers && name.getText() === key,
  );
  if (parameter !== undefined) return world.declared(parameter, call);
  return memberOf(
    world,
    node.members.filter(member => ts.isPropertyDeclaration(member) && !isStatic(context, member)),
    key,
    call,
  );
}

/** An instance that the program makes of a class or of a subclass; failing that, one whose operands are not known. */
export function instanceOfClass(world: World, node: ts.ClassLikeDeclaration, name: string): Value {
  const { context, root } = world;
  function descends(type: Value): boolean {
    for (let owner = plain(type); owner instanceof StandIn; owner = owner.parts.prototype?.())
      if (owner.parts.closure?.node === node) return true;
    return false;
  }
  const make = (): Value => {
    const sites = world.sites.constructions.filter(
      ({ expression }) =>
        !isForeign(context, symbolOf(context, expression)) && descends(evaluate(world, expression, root)),
    );
    if (sites.length > 0)
      return world.choose(
        name,
        sites.map(site => evaluate(world, site, root)),
      );
    const type = plain(context.ts.isClassExpression(node) ? evaluate(world, node, root) : world.declared(node, root));
    return type instanceof StandIn && type.parts.closure
      ? instanceOf(world, type, undefined, root)
      : new StandIn("object");
  };
  const instance = world.instances.remember(node, make);
  return instance === ABSENT ? new StandIn("object") : instance;
}

/** An instance of the program's for a class, or for an interface that has methods. Each call gives the same. */
export function someInstance(world: World, type: ts.Type, name: string): Value {
  const { context } = world;
  const { ts, checker } = context;
  const declaration = type.symbol?.valueDeclaration;
  if (declaration !== undefined && ts.isClassLike(declaration) && !declaration.getSourceFile().isDeclarationFile)
    return instanceOfClass(world, declaration, name);
  if (!type.getProperties().some(property => property.flags & ts.SymbolFlags.Method)) return undefined;
  const site = world.sites.constructions.find(each =>
    checker.isTypeAssignableTo(checker.getTypeAtLocation(each), type),
  );
  return site && guessed(evaluate(world, site, world.root), `\`${name}\`, taken to be \`${textOf(site)}\``);
}
