// The function through which a file enters its descriptions in the registry. It needs no import, so a file that knows
// nothing of hpts loads nothing of it.
import type ts from "typescript";
import { REGISTRY } from "../../../runtime/compiled/description";
import type { Syntax } from "./syntax";

/**
 * function describe(value, code, links, key, part) {
 *   const { Object, Symbol, WeakMap } = globalThis, id = Symbol.for(REGISTRY);
 *   const registry = globalThis[id] ?? (globalThis[id] = new WeakMap());
 *   const target = key === void 0 ? value : Object.getOwnPropertyDescriptor(value, key)[part];
 *   if (!registry.has(target)) registry.set(target, { describe: code, links });
 *   return value;
 * }
 */
export function emitRegister(syntax: Syntax, name: ts.Identifier): ts.Statement {
  const { factory } = syntax;
  const names = ["value", "code", "links", "key", "part", "id", "registry", "target", "globalThis"];
  const [value, code, links, key, part, id, registry, target, global] = names.map(factory.createIdentifier);
  const slot = syntax.path(global, id);
  const fresh = factory.createNewExpression(syntax.path(global, "WeakMap"), undefined, []);
  const member = syntax.path(
    syntax.method(syntax.path(global, "Object"), "getOwnPropertyDescriptor", value, key),
    part,
  );
  return syntax.hoisted(
    name,
    [value, code, links, key, part],
    [
      ...syntax.declare("Const", [[id, syntax.call(syntax.path(global, "Symbol", "for"), REGISTRY)]]),
      ...syntax.declare("Const", [[registry, syntax.binary(slot, "??", syntax.binary(slot, "=", fresh))]]),
      ...syntax.declare("Const", [
        [target, syntax.choose(syntax.binary(key, "===", factory.createVoidZero()), value, member)],
      ]),
      factory.createIfStatement(
        factory.createLogicalNot(syntax.method(registry, "has", target)),
        syntax.statement(syntax.method(registry, "set", target, syntax.object({ describe: code, links }))),
      ),
      syntax.returns(value),
    ],
  );
}
