// Results as Markdown tables, for the terminal and for docs/performance.md alike.
import { OVERHEADS } from "./overheads";
import { PEERS } from "./peers";
import type { Peer } from "./peers";
import { geometricMean, median, ratio, spread } from "./results";
import type { Measurement, Results } from "./results";
import { ROWS } from "./rows";
import type { Row } from "./rows";
import { SUITES } from "./suites";
import type { SuiteName } from "./suites";

export type Line = Measurement & { readonly row: Row };
type Column<T> = [heading: string, cell: (item: T) => string | undefined];

const NAMES: Record<Peer, string> = {
  "c": "C",
  "hpts": "hpts",
  "hpts-untiled": "Without tiling",
  "hpts-mpi": "Under mpirun",
  "hpts-simd": "No C compiler",
  "hpts-first": "First run",
  "js": "JavaScript",
  "numba": "Numba",
  "openblas": "OpenBLAS",
  "hpts-js": "`js` tier",
  "hpts-library": "Library mode",
};

/** A suite's measurements, in the order of the rows. */
export function linesOf({ measurements }: Results, suite: SuiteName): Line[] {
  return ROWS.flatMap(row =>
    measurements
      .filter(measured => measured.suite === suite && measured.id === row.id)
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

const withSpread = (figure: string, runs: readonly number[]): string =>
  runs.length > 1 ? `${figure} ±${Math.round(100 * spread(runs))}%` : figure;

/** A peer's time over the base's. The base, and any peer that ran without it, is shown in milliseconds. */
function timeCell(line: Line, peer: Peer, base: Peer): string | undefined {
  const runs = line.seconds[peer];
  if (runs === undefined) return undefined;
  const relative = peer === base ? undefined : ratio(line, peer, base);
  const milliseconds = 1000 * median(runs);
  return withSpread(relative?.toFixed(2) ?? `${milliseconds.toFixed(milliseconds < 10 ? 1 : 0)} ms`, runs);
}

const othersThan = (base: Peer): Peer[] => PEERS.filter(peer => peer !== base);

function times(heading: string, lines: readonly Line[], base: Peer): string[] {
  return table(`${heading}: time ÷ ${NAMES[base]}'s`, lines, [
    ["Work", line => line.row.title],
    ["Processes", line => String(line.processes)],
    [NAMES[base], line => timeCell(line, base, base)],
    ["C's vectors", line => line.vectorBits && `${line.vectorBits} bits`],
    ...othersThan(base).map((peer): Column<Line> => [NAMES[peer], line => timeCell(line, peer, base)]),
  ]);
}

/** The matrix product is shown apart because C's plain loop is far from what C can do. */
function means(heading: string, lines: readonly Line[], base: Peer): string[] {
  const groups = [...new Set(lines.map(line => line.processes))].flatMap(processes => {
    const all = lines.filter(line => line.processes === processes);
    const rest = all.filter(line => line.row.kernel !== "matmul");
    const whole = { name: `All ${all.length}`, processes, members: all };
    return rest.length === all.length
      ? [whole]
      : [whole, { name: "Without the matrix product", processes, members: rest }];
  });
  const meanOf = (members: readonly Line[], peer: Peer): string | undefined => {
    const ratios = members.flatMap(line => ratio(line, peer, base) ?? []);
    if (ratios.length < 2) return undefined;
    return `${geometricMean(ratios).toFixed(2)}${ratios.length < members.length ? ` (of ${ratios.length})` : ""}`;
  };
  type Group = (typeof groups)[number];
  return table(
    `${heading}: geometric mean of time ÷ ${NAMES[base]}'s`,
    groups.filter(({ members }) => othersThan(base).some(peer => meanOf(members, peer))),
    [
      ["Kernels", group => group.name],
      ["Processes", group => String(group.processes)],
      ...othersThan(base).map((peer): Column<Group> => [NAMES[peer], group => meanOf(group.members, peer)]),
    ],
  );
}

const SECTION_TITLES: Record<Exclude<Row["section"], "compute">, string> = {
  application: "An application",
  collective: "Collectives",
  large: "Stencils at ten times the elements",
};

function suiteTables(results: Results, suite: SuiteName): string[] {
  const { title, base } = SUITES[suite];
  const inSection = (section: string): Line[] => linesOf(results, suite).filter(line => line.row.section === section);
  return [
    ...means(title, inSection("compute"), base),
    ...times(title, inSection("compute"), base),
    ...Object.entries(SECTION_TITLES).flatMap(([section, heading]) => times(heading, inSection(section), base)),
  ];
}

export function tables(results: Results): string {
  return [
    `Measured on: ${results.machine}.`,
    ...(Object.keys(SUITES) as SuiteName[]).flatMap(suite => suiteTables(results, suite)),
    ...table(
      "Memory and start-up",
      OVERHEADS.filter(({ id }) => id in results.overheads),
      [
        ["Cost", ({ title }) => title],
        ["Ratio", ({ id }) => results.overheads[id].toFixed(2)],
      ],
    ),
  ].join("\n\n");
}
