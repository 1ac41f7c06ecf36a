// Picks short names for the properties that only hpts's own code uses, which no bundler's minifier may do.
// A name is shortened throughout a region or nowhere in it, and keeps its spelling if any one use leaves a doubt.
// The regions are one file's private members, the compiler of loops, and the whole; each uses the same few letters again.
import ts from "typescript";
import { Census } from "./census.mjs";
import { PROTOCOLS, SHARED, outwardNames, variantNames } from "./kept-names.mjs";
import { sourceOf } from "./sources.mjs";

/** Commonest first, as minifiers take them, which suits gzip. */
const LETTERS = "etnriaoscludfpmhgvybxSCwTEDOkAjMNPFILRzBVHUWGKqJYXZQ";
const rarityOf = ([first, second]) => LETTERS.indexOf(first) + LETTERS.indexOf(second);
const PAIRS = [...LETTERS].flatMap(first => [...LETTERS].map(second => first + second));
const WORDS = [...LETTERS, ...PAIRS.sort((a, b) => rarityOf(a) - rarityOf(b))];

const homeOf = declaration => sourceOf(declaration.getSourceFile().fileName);
const classOf = declaration => ts.findAncestor(declaration, ts.isClassLike);
const isPrivate = declaration => ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Private;
const isInKernel = declaration => homeOf(declaration).startsWith("kernel/");

const isOwn = declaration =>
  /^(?:runtime|kernel)\//.test(homeOf(declaration)) &&
  (isPrivate(declaration) || !SHARED.includes(homeOf(declaration)));

/** A subclass's private members share an object with those of its base, and so cannot take the same letters. */
const isPrivateToBase = declaration =>
  isPrivate(declaration) && ts.getClassExtendsHeritageElement(classOf(declaration)) === undefined;

/** A program may add short fields of its own to these objects, as by subclassing a grid. */
const isOnModel = declaration => homeOf(declaration).startsWith("runtime/model/") && classOf(declaration) !== undefined;

const union = (censuses, list) => new Set(censuses.flatMap(census => [...census[list]]));

/**
 * Takes from the censuses the names that always mean a declaration that `belongs`, and returns them with those
 * declarations, commonest first. One that nothing here gives to an object is the platform's, whoever has declared it.
 */
function takeNames(censuses, belongs, kept) {
  const taken = [...union(censuses, "given")]
    .filter(name => /^[a-z]../.test(name) && !kept.has(name))
    .map(name => [name, censuses.flatMap(({ meanings }) => meanings.get(name) ?? [])])
    .filter(([, places]) => places.length > 0 && places.every(each => each.length > 0 && each.every(belongs)));
  for (const [name] of taken) for (const { meanings } of censuses) meanings.delete(name);
  return taken.sort((a, b) => b[1].length - a[1].length || (a[0] < b[0] ? -1 : 1));
}

function* spellings(prefix, used) {
  for (const word of WORDS) if (!used.has(prefix + word)) yield prefix + word;
}

const spell = (taken, spellingsFor) =>
  Object.fromEntries(taken.map(([name, places]) => [name, spellingsFor(places.flat()).next().value]));

/** By source, the short name of each property. `inWasm` are the names that hand-written WebAssembly shares with its callers. */
export function shortNames(checker, files, inWasm) {
  const censuses = new Map(files.map(file => [sourceOf(file.fileName), new Census(checker, file)]));
  const all = [...censuses.values()];
  const inKernel = [...censuses].filter(([source]) => source.startsWith("kernel/")).map(([, census]) => census);
  const spelt = union(all, "spelt");
  const kept = new Set([...outwardNames(), ...inWasm, ...spelt, ...union(all, "words")]);
  const used = new Set([...kept, ...all.flatMap(({ meanings }) => [...meanings.keys()])]);

  const privates = all.map(census => takeNames([census], isPrivateToBase, new Set([...spelt, ...census.words])));
  const crossing = variantNames();
  const seenOutside = all
    .filter(census => !inKernel.includes(census))
    .flatMap(({ meanings }) => [...meanings].flatMap(([name, places]) => (places.flat().some(isInKernel) ? name : [])));
  const keptInKernel = new Set([...PROTOCOLS, ...crossing, ...seenOutside, ...union(inKernel, "spelt")]);
  const ofKernel = takeNames(inKernel, isInKernel, keptInKernel);
  const leftInKernel = inKernel.flatMap(({ meanings }) => [...meanings.keys()]);

  const [plain, marked] = ["", "$$"].map(prefix => spellings(prefix, used));
  const common = spell(takeNames(all, isOwn, kept), declarations => (declarations.some(isOnModel) ? marked : plain));
  const free = spellings("", new Set([...used, ...[...crossing, ...leftInKernel].map(name => common[name])]));
  const kernels = spell(ofKernel, () => free);
  return new Map(
    [...censuses].map(([source, census], k) => {
      const own = spellings("$", used);
      return [source, { ...common, ...(inKernel.includes(census) && kernels), ...spell(privates[k], () => own) }];
    }),
  );
}
