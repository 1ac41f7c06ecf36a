// The kernels and the application on one process as an SVG chart: each peer's time over C's, on a logarithmic axis.
import { ratio } from "./results";
import type { Results } from "./results";
import type { Peer } from "./peers";
import { linesOf } from "./tables";

const SERIES: [peer: Peer, name: string, colour: string][] = [
  ["hpts", "hpts", "#0072b2"],
  ["hpts-simd", "No C compiler", "#e69f00"],
  ["hpts-first", "First run", "#999999"],
];
const WIDTH = 760,
  LEFT = 220,
  RIGHT = 50,
  TOP = 76,
  BAR = 10,
  BAND = BAR * SERIES.length + 12;

const text = (x: number, y: number, content: string, attributes = ""): string =>
  `<text x="${x.toFixed(1)}" y="${y}"${attributes}>${content}</text>`;
const box = (x: number, y: number, width: number, height: number, fill: string): string =>
  `<rect x="${x.toFixed(1)}" y="${y}" width="${width.toFixed(1)}" height="${height}" fill="${fill}"/>`;

export function chart(results: Results): string {
  const lines = linesOf(results, "main").filter(
    line => line.row.section !== "collective" && line.processes === 1 && line.seconds.c,
  );
  const powers = lines.flatMap(line => SERIES.map(([peer]) => Math.log2(ratio(line, peer, "c") ?? 1)));
  const low = Math.floor(Math.min(-1, ...powers) - 0.3),
    high = Math.ceil(Math.max(1, ...powers));
  const position = (value: number): number => LEFT + ((Math.log2(value) - low) / (high - low)) * (WIDTH - LEFT - RIGHT);
  const bottom = TOP + lines.length * BAND,
    height = bottom + 30;

  const legend = SERIES.flatMap(([, name, colour], s) => [
    box(LEFT + 130 * s, 44, 12, 12, colour),
    text(LEFT + 130 * s + 17, 54, name),
  ]);
  const grid = Array.from({ length: high - low + 1 }, (_, k) => 2 ** (low + k)).flatMap(value => [
    box(position(value) - 0.5, TOP - 6, 1, bottom - TOP + 6, value === 1 ? "#222" : "#e2e2e2"),
    text(
      position(value),
      bottom + 16,
      value === 1 ? "C" : value < 1 ? `1/${1 / value}` : `${value}×`,
      ' text-anchor="middle"',
    ),
  ]);
  const bars = lines.flatMap((line, r) => [
    text(12, TOP + r * BAND + 19, line.row.title),
    ...SERIES.flatMap(([peer, , colour], s) => {
      const value = ratio(line, peer, "c"),
        y = TOP + r * BAND + s * BAR;
      if (value === undefined) return [];
      const end = position(value),
        label = ` font-size="10" text-anchor="${value < 1 ? "end" : "start"}"`;
      return [
        box(Math.min(end, position(1)), y, Math.abs(end - position(1)), BAR - 1, colour),
        text(end + (value < 1 ? -4 : 4), y + 8, value.toFixed(2), label),
      ];
    }),
  ]);
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}" font-family="sans-serif" font-size="12" fill="#222">`,
    box(0, 0, WIDTH, height, "#fff"),
    text(12, 26, "Time relative to C on one process (further left is faster)", ' font-size="15" font-weight="bold"'),
    ...legend,
    ...grid,
    ...bars,
    "</svg>\n",
  ].join("\n");
}
