// Results as Markdown tables, for the terminal and for docs/performance.md alike.
import { OVERHEADS } from "./overheads";
import { geometricMean, median, ratio, spread } from "./results";
import type { Measurement, Results } from "./results";
import { ROWS } from "./rows";
import type { Peer, Row } from "./rows";

export type Line = Measurement & { readonly row: Row };
type Column<T> = [heading: string, cell: (item: T) => string | undefined];

const NAMES: Record<Peer, string> = {
  "c": "C",
  "hpts": "hpts",
  "hpts-mpi": "hpts on MPI",
  "js": "JavaScript",
  "numba": "Numba",
  "openblas": "OpenBLAS",
  "hpts-js": "`js` tier",
  "hpts-library": "Library mode",
};

/** The measurements in the order of the rows. */
export function linesOf({ measurements }: Results): Line[] {
  return ROWS.flatMap(row =>
    measurements
      .filter(({ id }) => id === row.id)
      .sort((a, b) => a.processes - b.processes)
      .map(measured => ({ ...measured, row })),
  );
}

/** A heading and a table, without the columns that are empty; nothing if there are no items. */
function table<T>(heading: string, items: readonly T[], columns: Column<T>[]): string[] {
  if (items.length === 0) return [];
  const shown = columns
    .filter(([, cell]) => items.some(item => cell(item) !== undefined))
    .map(([name, cell]) => [name, ...items.map(item => cell(item) ?? "")]);
  const widths = shown.map(cells => Math.max(3, ...cells.map(cell => cell.length)));
  const line = (cells: string[]): string => `| ${cells.map((cell, c) => cell.padEnd(widths[c])).join(" | ")} |`;
  const [names, ...body] = shown[0].map((_, r) => line(shown.map(cells => cells[r])));
  return [[`### ${heading}`, "", names, line(widths.map(width => "-".repeat(width))), ...body].join("\n")];
}

const verdict = (met: boolean): string => (met ? "met" : "**missed**");
const atMost = (value: number | undefined, target: number): string | undefined =>
  value === undefined ? undefined : `≤ ${target} ${verdict(value <= target)}`;
const atLeast = (value: number, target: number): string => `≥ ${target} ${verdict(value >= target)}`;

function milliseconds(runs: number[] | undefined): string | undefined {
  if (runs === undefined) return undefined;
  const time = 1000 * median(runs);
  return `${time.toFixed(time < 10 ? 1 : 0)}${runs.length > 1 ? ` ±${Math.round(100 * spread(runs))}%` : ""}`;
}

const WORK: Column<Line>[] = [
  ["Work", line => line.row.title],
  ["Processes", line => String(line.processes)],
];
const timeOf = (peer: Peer): Column<Line> => [`${NAMES[peer]}, ms`, line => milliseconds(line.seconds[peer])];

function against(peer: Peer, base: Peer, target: (row: Row) => number): Column<Line>[] {
  return [
    timeOf(peer),
    [`÷ ${NAMES[base]}`, line => ratio(line, peer, base)?.toFixed(2)],
    ["Target", line => atMost(ratio(line, peer, base), target(line.row))],
  ];
}

function speedUps(lines: Line[]): string[] {
  const gain = ({ id, seconds }: Line, peer: Peer): number | undefined => {
    const alone = lines.find(line => line.id === id && line.processes === 1)?.seconds[peer];
    return alone && seconds[peer] && median(alone) / median(seconds[peer]);
  };
  return table(
    "Two processes against one",
    lines.filter(line => line.row.speedUp && line.processes === 2 && gain(line, "hpts")),
    [
      WORK[0],
      ["C's speed-up", line => gain(line, "c")?.toFixed(2)],
      ["hpts's speed-up", line => gain(line, "hpts")?.toFixed(2)],
      ["Target", line => atLeast(gain(line, "hpts")!, line.row.speedUp!)],
    ],
  );
}

/** Geometric means over the compute kernels: a peer's time over a base's, and how that is judged. */
const MEANS: [peer: Peer, base: Peer, judge: (mean: number) => string | undefined][] = [
  ["hpts", "c", () => undefined],
  ["js", "hpts", mean => atLeast(mean, 2)],
  ["numba", "hpts", mean => atLeast(mean, 1.5)],
  ["hpts-js", "js", mean => atMost(mean, 1.2)],
  ["hpts-library", "js", mean => atMost(mean, 15)],
];

function means(lines: Line[]): string[] {
  const items = MEANS.flatMap(([peer, base, judge]) =>
    [...new Set(lines.map(line => line.processes))].map(processes => {
      const ratios = lines.filter(line => line.processes === processes).flatMap(line => ratio(line, peer, base) ?? []);
      return {
        name: `${NAMES[peer]} ÷ ${NAMES[base]}`,
        processes,
        count: ratios.length,
        mean: geometricMean(ratios),
        judge,
      };
    }),
  );
  return table(
    "Geometric means over the compute kernels",
    items.filter(item => item.count > 1),
    [
      ["Time", item => item.name],
      ["Processes", item => String(item.processes)],
      ["Kernels", item => String(item.count)],
      ["Mean", item => item.mean.toFixed(2)],
      ["Target", item => item.judge(item.mean)],
    ],
  );
}

export function tables(results: Results): string {
  const lines = linesOf(results);
  const inSection = (section: Row["section"]): Line[] => lines.filter(line => line.row.section === section);
  const ranOn = (...peers: Peer[]): Line[] => lines.filter(line => peers.some(peer => line.seconds[peer]));
  const main = [
    ...WORK,
    timeOf("c"),
    ...against("hpts", "c", row => row.target),
    timeOf("js"),
    timeOf("numba"),
    timeOf("openblas"),
  ];
  return [
    `Measured on: ${results.machine}.`,
    ...means(inSection("compute")),
    ...table("Compute kernels", inSection("compute"), main),
    ...table("Stencils at ten times the elements", inSection("large"), main),
    ...table("Collectives", inSection("collective"), main),
    ...speedUps(lines),
    ...table("Under mpirun", ranOn("hpts-mpi"), [
      ...WORK,
      ...against("hpts-mpi", "c", row => row.mpiTarget ?? row.target),
    ]),
    ...table("The slower tiers", ranOn("hpts-js", "hpts-library"), [
      ...WORK,
      ...against("hpts-js", "js", () => 1.2),
      ...against("hpts-library", "js", () => 15),
    ]),
    ...table(
      "Memory and start-up",
      OVERHEADS.filter(({ id }) => id in results.overheads),
      [
        ["Cost", ({ title }) => title],
        ["Ratio", ({ id }) => results.overheads[id].toFixed(2)],
        ["Target", ({ id, target }) => atMost(results.overheads[id], target)],
      ],
    ),
  ].join("\n\n");
}
