import type ts from "typescript";
import type { Context } from "../../analyze/context";
import type { LocationFact, RangeFact } from "../../analyze/facts/facts";
import { isSequential } from "../../analyze/facts/ranges";
import { intrinsicOf, unwrap } from "../../analyze/recognize";
import { append, finding, replace } from "../finding";
import type { Edit, Finding } from "../finding";
import type { Access } from "./subscripts";

export function checkShift(
  context: Context,
  { array, name, subscripts }: Access,
  dimension: number,
  { shift }: LocationFact,
): Finding | undefined {
  const range = array.ranges[dimension];
  const width = shift !== undefined && shift < 0 ? range.ghostLo : range.ghostHi;
  if (shift === undefined || width === undefined || Math.abs(shift) <= width) return undefined;
  const edits = widen(context, range, shift);
  return finding(
    "SHIFT_PAST_GHOSTS",
    subscripts[dimension],
    { shift, width, range: range.name, dimension, array: name, fix: advice(range, Math.abs(shift)) },
    {
      about: [range],
      fix: edits && { description: `Give '${range.name}' a ghost width of ${Math.abs(shift)}`, edits },
    },
  );
}

function advice(range: RangeFact, needed: number): string {
  if (isSequential(range)) return "The dimension is sequential, so add to the location's index instead";
  if (range.parent !== undefined)
    return `A subrange has no ghost cells, so loop over ${range.parent.name}.for(…) and subscript the whole array`;
  return `Make it an ExtBlockRange with a ghost width of ${needed}, or use the shift collective`;
}

/** `new ExtBlockRange(n, d)` → `new ExtBlockRange(n, d, 2)`, and likewise from a BlockRange. */
function widen(context: Context, range: RangeFact, shift: number): Edit[] | undefined {
  const { ts } = context;
  const { node } = range;
  const needed = Math.abs(shift);
  const value =
    ts.isVariableDeclaration(node.parent) && node.parent.name === node
      ? node.parent.initializer
      : (node as ts.Expression);
  const creation = value && unwrap(context, value);
  if (creation === undefined || !ts.isNewExpression(creation) || (creation.arguments?.length ?? 0) < 2)
    return undefined;
  const [, dimension, lo, hi] = creation.arguments!;
  const constructor = intrinsicOf(context, creation);
  if (constructor === "BlockRange") {
    const renaming = renameToExtended(context, creation.expression);
    return renaming && (needed === 1 ? renaming : [...renaming, append(dimension, `, ${needed}`)]);
  }
  if (constructor !== "ExtBlockRange") return undefined;
  const width = (shift > 0 && hi) || lo;
  // A named width may have other uses.
  return width === undefined
    ? [append(dimension, `, ${needed}`)]
    : ts.isNumericLiteral(width)
      ? [replace(width, String(needed))]
      : undefined;
}

function renameToExtended({ ts, checker }: Context, callee: ts.Expression): Edit[] | undefined {
  const name = "ExtBlockRange";
  if (ts.isPropertyAccessExpression(callee))
    return checker.getTypeAtLocation(callee.expression).getProperty(name) && [replace(callee.name, name)];
  const specifier = checker.getSymbolAtLocation(callee)?.declarations?.find(ts.isImportSpecifier);
  if (specifier === undefined) return undefined;
  const imported = specifier.parent.elements.find(
    element => (element.propertyName ?? element.name).text === name && !element.isTypeOnly,
  );
  if (imported !== undefined) return [replace(callee, imported.name.text)];
  const module = checker.getSymbolAtLocation(specifier.parent.parent.parent.moduleSpecifier);
  const isAvailable =
    module && checker.tryGetMemberInModuleExports(name, module) && !callee.getSourceFile().text.includes(name);
  return isAvailable ? [append(specifier, `, ${name}`), replace(callee, name)] : undefined;
}
