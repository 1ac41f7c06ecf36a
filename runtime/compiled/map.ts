// `map`, `fill` and `copy` as nests over their destinations' ranges, with bodies described here.
import type { DistArray } from "../model/array";
import { asLoops } from "../model/as-loops";
import { mapElements, mapWith } from "../model/map";
import type { Formula } from "../model/map";
import { overall } from "../model/overall";
import { BUILTINS } from "./builtins";
import { DESCRIPTION_VERSION } from "./description";
import type { Code, Description, Source, Term } from "./description";
import { nest } from "./nest";
import { SITE_VERSION } from "./site";
import type { Site } from "./site";
import { descriptionOf } from "./steps";

const [DST, FN, SOURCES] = ["dst", "fn", "sources"].map((name, link): Term => ["outer", name, link, -1, "constant"]);
const AT: Term = ["spread", ["local", 0]];

const method = (object: Term, name: string, ...operands: Term[]): Term => [
  "call",
  0,
  ["get", 0, object, ["string", name]],
  operands,
];

const arrow = (parameters: Code["parameters"], result: Term): Code => ({
  name: "",
  line: 0,
  form: "arrow",
  parameters,
  hoisted: [],
  body: [["return", 0, result]],
});

/** What each operation stores. For `fill` and `copy`, the link `fn` has the value and the source. */
const VALUES = {
  /** `fn(...sources.map(source => source.at(...at)))` */
  map: (): Term => {
    const elements = method(SOURCES, "map", ["function", arrow([["local", 1]], method(["local", 1], "at", AT))]);
    return ["call", 0, FN, [["spread", elements]]];
  },
  fill: (): Term => FN,
  copy: (): Term => method(FN, "at", AT),
};
type Operation = keyof typeof VALUES;

/** `(...at) => dst.set(...at, value)` */
function describeBody(operation: Operation): Description {
  const code = arrow([["spread", ["local", 0]]], method(DST, "set", AT, VALUES[operation]()));
  const source: Source = { file: `${operation}()`, names: ["at", "source"], code };
  return { version: DESCRIPTION_VERSION, id: operation, text: JSON.stringify(source) };
}

/** By the operation, and the function that is mapped. */
const sites = new Map<string, () => Site>();

/** `linked` stands in for `fn` in the description. */
function loopFor(operation: Operation, name: string, linked: unknown): typeof mapElements {
  const id = `${operation}-${name}`;
  if (!sites.has(id)) {
    sites.set(id, () => ({
      version: SITE_VERSION,
      file: `${operation}()`,
      line: 0,
      at: false,
      id,
      body: describeBody(operation),
      levels: [],
      references: [],
    }));
  }
  return (dst, fn, sources) => {
    if (dst.axes.length === 0 || !dst.group.member()) return mapElements(dst, fn, sources);
    const body = (...at: unknown[]): void => dst.set(...at, fn(...sources.map(source => source.at(...at))));
    nest(sites.get(id)!, [...dst.axes.map(axis => axis.range), body], {
      links: link => [dst, linked, sources][link],
      // Any other body goes on from where a kernel left off.
      library: (...operands) => (operands.at(-1) === body ? mapElements(dst, fn, sources) : overall(...operands)),
    });
  };
}

function runElements(dst: DistArray, fn: Formula, sources: readonly DistArray[]): void {
  const name = BUILTINS.get(fn) ?? descriptionOf(fn).trait;
  (name === "undescribed" ? mapElements : loopFor("map", name, fn))(dst, fn, sources);
}

export const map = (dst: DistArray, fn: Formula, ...sources: DistArray[]): DistArray =>
  mapWith(runElements, dst, fn, sources);

asLoops.fill = (array, value) => mapWith(loopFor("fill", "", value), array, () => value, []);
asLoops.copy = (dst, src) => mapWith(loopFor("copy", "", src), dst, element => element, [src]);
