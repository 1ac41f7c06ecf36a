import type { Obstacle, Outcome } from "../observe/observer";

const sentenceOf = ({ file, line, problem, fix }: Obstacle): string => `${file}:${line}: ${problem}. ${fix}.`;

/** The loop of a `map`, `fill` or `copy` has no source, and goes by the line that called it. */
export const withCallAt = (place: string, note: string): string => note.replace(/\b\w+\(\):0\b/g, () => place);

/** What the profile says under a nest. */
export function notesOn({ tier, details, notNative, notChained }: Outcome): string[] {
  const loops = tier === "js" || tier === "library" ? [] : (details?.kernel?.loops ?? []);
  return [
    ...(details?.obstacles ?? []).map(sentenceOf),
    ...loops.flatMap(({ file, line, name, lanes, across, obstacles }) => {
      const width =
        lanes === 1
          ? "has no SIMD"
          : `has ${lanes} lanes${tier === "native" ? " to each 128 bits" : ""}${across ? `, across ${across}` : ""}`;
      return [`${file}:${line}: ${name} ${width}.`, ...obstacles.map(sentenceOf)];
    }),
    ...(notNative === undefined ? [] : [`There is no native code: ${notNative}.`]),
    ...(notChained === undefined ? [] : [`It is not chained with other loops: ${notChained}.`]),
  ];
}
