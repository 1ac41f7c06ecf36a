// The functions through which a file enters its descriptions and vouchers in their registries. They need no import, so a
// file that knows nothing of hpts loads nothing of it.
import type ts from "typescript";
import { REGISTRY } from "../../../runtime/compiled/description";
import { VOUCHERS } from "../../../runtime/compiled/voucher";
import type { Syntax } from "./syntax";

/** function describe(value, code, links, key, part) */
export function emitRegister(syntax: Syntax, name: ts.Identifier): ts.Statement {
  const [code, links, part] = ["code", "links", "part"].map(syntax.factory.createIdentifier);
  return emitEntering(syntax, name, REGISTRY, [code, links], syntax.object({ describe: code, links }), part);
}

/** function vouch(value, voucher, key) */
export function emitVouch(syntax: Syntax, name: ts.Identifier): ts.Statement {
  const voucher = syntax.factory.createIdentifier("voucher");
  return emitEntering(syntax, name, VOUCHERS, [voucher], voucher);
}

/**
 * function name(value, ...given, key, part) {
 *   const { Object, Symbol, WeakMap } = globalThis, id = Symbol.for(symbol);
 *   const registry = globalThis[id] ?? (globalThis[id] = new WeakMap());
 *   const target = key === void 0 ? value : Object.getOwnPropertyDescriptor(value, key)[part];
 *   if (target && !registry.has(target)) registry.set(target, entry);
 *   return value;
 * }
 */
function emitEntering(
  syntax: Syntax,
  name: ts.Identifier,
  symbol: string,
  given: readonly ts.Identifier[],
  entry: ts.Expression,
  part?: ts.Identifier,
): ts.Statement {
  const { factory } = syntax;
  const names = ["value", "key", "id", "registry", "target", "globalThis"];
  const [value, key, id, registry, target, global] = names.map(factory.createIdentifier);
  const slot = syntax.path(global, id);
  const fresh = factory.createNewExpression(syntax.path(global, "WeakMap"), undefined, []);
  const member = syntax.path(
    syntax.method(syntax.path(global, "Object"), "getOwnPropertyDescriptor", value, key),
    part ?? "value",
  );
  return syntax.hoisted(
    name,
    [value, ...given, key, ...(part ? [part] : [])],
    [
      ...syntax.declare("Const", [[id, syntax.call(syntax.path(global, "Symbol", "for"), symbol)]]),
      ...syntax.declare("Const", [[registry, syntax.binary(slot, "??", syntax.binary(slot, "=", fresh))]]),
      ...syntax.declare("Const", [
        [target, syntax.choose(syntax.binary(key, "===", factory.createVoidZero()), value, member)],
      ]),
      factory.createIfStatement(
        // In a cycle of CommonJS imports, a function may not be there yet.
        syntax.binary(target, "&&", factory.createLogicalNot(syntax.method(registry, "has", target))),
        syntax.statement(syntax.method(registry, "set", target, entry)),
      ),
      syntax.returns(value),
    ],
  );
}
