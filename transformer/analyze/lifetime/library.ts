// What hpts's own functions do with arrays. Whatever is not listed may keep all that it is given.
import type ts from "typescript";
import type { Context } from "../context";
import { companionOf, intrinsicOf } from "../recognize";

/** Of an operand: the callee is done with it on returning, may give it or a view of it as the result, or may keep it. */
export type Use = "borrows" | "returns" | "keeps";

const MAKES =
  /^(?:zeros|zerosLike|full|fromArray|load(?:Npy|Csv|Image)|(?:sum|product|(?:max|min)(?:val|loc)|all|any|count)Dim)$/;
const BORROWS_ALL =
  /^(?:(?:sum|product|(?:max|min)(?:val|loc)|all|any|count)(?:Dim)?|dotProduct|prefix|remap|copy|c?shift|c?skew|transpose|gather|scatter|sort|collect|print|zerosLike|on|at|(?:Range\.)?overall|save(?:Npy|Npz|Csv|Png)|encodePng|draw|map)$/;
/** The others may end up as elements of an array of objects. */
const BORROWS_FIRST = /^(?:writeHalo|broadcast|DistArray\.(?:at|set|rng|grp))$/;
const RETURNS_FIRST = /^(?:map|fillRandom|reduceCopies|DistArray\.(?:fill|section|restrict))$/;

export const libraryNameOf = (context: Context, call: ts.CallExpression): string | undefined =>
  intrinsicOf(context, call) ?? companionOf(context, call);

/** Whether the result is a new array, or a new object of them. */
export const makesArrays = (name: string): boolean => MAKES.test(name);

export const isArrayMethod = (name: string): boolean => name.startsWith("DistArray.");

/** An array's method has the array as its first operand. */
export function useOf(name: string, isFirst: boolean): Use {
  if (isFirst && RETURNS_FIRST.test(name)) return "returns";
  return BORROWS_ALL.test(name) || (isFirst && BORROWS_FIRST.test(name)) ? "borrows" : "keeps";
}
