// `map` as a nest over its destination's ranges, with a body described here.
import type { DistArray } from "../model/array";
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

const NAMES = ["dst", "fn", "sources"];

/** `(...at) => dst.set(...at, fn(...sources.map(source => source.at(...at))))` */
function describeBody(): Description {
  const [dst, fn, sources] = NAMES.map((name, link): Term => ["outer", name, link, -1, "constant"]);
  const at: Term = ["spread", ["local", 0]];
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
  const elements = method(sources, "map", ["function", arrow([["local", 1]], method(["local", 1], "at", at))]);
  const code = arrow([["spread", ["local", 0]]], method(dst, "set", at, ["call", 0, fn, [["spread", elements]]]));
  const source: Source = { file: "map()", names: ["at", "source"], code };
  return { version: DESCRIPTION_VERSION, id: "map", text: JSON.stringify(source) };
}

/** By the function that is mapped. */
const sites = new Map<string, () => Site>();

function runElements(dst: DistArray, fn: Formula, sources: readonly DistArray[]): void {
  const name = BUILTINS.get(fn) ?? descriptionOf(fn).trait;
  if (name === "undescribed" || dst.axes.length === 0 || !dst.group.member()) return mapElements(dst, fn, sources);
  if (!sites.has(name)) {
    sites.set(name, () => ({
      version: SITE_VERSION,
      file: "map()",
      line: 0,
      at: false,
      id: `map-${name}`,
      body: describeBody(),
      levels: [],
      references: [],
    }));
  }
  const body = (...at: unknown[]): void => dst.set(...at, fn(...sources.map(source => source.at(...at))));
  nest(sites.get(name)!, [...dst.axes.map(axis => axis.range), body], {
    links: link => [dst, fn, sources][link],
    // Any other body goes on from where a kernel left off.
    library: (...operands) => (operands.at(-1) === body ? mapElements(dst, fn, sources) : overall(...operands)),
  });
}

export const map = (dst: DistArray, fn: Formula, ...sources: DistArray[]): DistArray =>
  mapWith(runElements, dst, fn, sources);
