/** One process's totals for one loop on one tier, or for one call of a collective. */
export interface Row {
  /** `file:line`, and a column where it came from a stack. */
  readonly place: string;
  /** "loop", "chain", or the collective's name. */
  readonly what: string;
  readonly tier: string | undefined;
  readonly reason: string | undefined;
  /** What became of each innermost loop, and what was in the way. */
  notes: readonly string[];
  calls: number;
  milliseconds: number;
  waitMs: number;
  bytes: number;
}

const HEADINGS = ["line", "what", "tier", "calls", "time ms", "wait ms", "bytes sent"];
const TEXT_COLUMNS = 3;

/** The profile of a run, from each process's rows, longest time first. `shorten` makes a place fit to show. */
export function formatProfile(processes: readonly (readonly Row[])[], shorten: (place: string) => string): string {
  const perProcess = processes.map(rows =>
    merge(
      rows.map(row => ({ ...row, place: shorten(row.place) })),
      (a, b) => a + b,
    ),
  );
  const rows = merge(perProcess.flat(), Math.max).sort((a, b) => b.milliseconds - a.milliseconds);
  const cells = [HEADINGS, ...rows.map(cellsOf)];
  const widths = HEADINGS.map((_, column) => cells.reduce((width, line) => Math.max(width, line[column].length), 0));
  const lines = cells.map(line =>
    line
      .map((cell, column) => (column < TEXT_COLUMNS ? cell.padEnd(widths[column]) : cell.padStart(widths[column])))
      .join("  "),
  );
  const notes = rows.flatMap(({ place, tier, reason, notes }) =>
    reason === undefined && notes.length === 0
      ? []
      : [
          tier === undefined
            ? `- ${place} began chains, whose times are also in the rows of their loops:`
            : reason === undefined
              ? `- ${place} ran on ${tier}:`
              : `* ${place} fell to ${tier}: ${reason}`,
          ...notes.map(note => `    ${note}`),
        ],
  );
  const title = `hpts profile, ${processes.length} process${processes.length === 1 ? "" : "es"}. Calls and times are the largest of any process; bytes are their total.`;
  return `\n${[title, ...lines.map(line => line.trimEnd()), ...notes].join("\n")}\n`;
}

function merge(rows: readonly Row[], combine: (a: number, b: number) => number): Row[] {
  const merged = new Map<string, Row>();
  for (const row of rows) {
    const key = [row.place, row.what, row.tier, row.reason].join("\n");
    const other = merged.get(key);
    merged.set(
      key,
      other === undefined
        ? row
        : {
            ...row,
            notes: [...new Set([...other.notes, ...row.notes])],
            calls: combine(row.calls, other.calls),
            milliseconds: combine(row.milliseconds, other.milliseconds),
            waitMs: combine(row.waitMs, other.waitMs),
            bytes: row.bytes + other.bytes,
          },
    );
  }
  return [...merged.values()];
}

function cellsOf({ place, what, tier, reason, calls, milliseconds, waitMs, bytes }: Row): string[] {
  const traffic = tier === undefined ? [waitMs.toFixed(2), String(bytes)] : ["", ""];
  return [
    place,
    what,
    (tier ?? "") + (reason === undefined ? "" : "*"),
    String(calls),
    milliseconds.toFixed(2),
    ...traffic,
  ];
}
