import { hpts, outputOf, project } from "../support/programs";
import { loadAll, spelt } from "./support";
import type { Outcome } from "./support";

type Content = string | Uint8Array;
const CLEAN = "1.5,-2,1234.25\n4,0.125,6\n";
const TABLE = [
  [1.5, -2, 1234.25],
  [4, 0.125, 6],
];
const utf16 = (text: string) => Buffer.from(text, "utf16le");
const tall = Array.from({ length: 40_000 }, (_, k) => [k, k + 0.5]);

const ACCEPTED: [name: string, content: Content, rows?: (number | bigint)[][], options?: object][] = [
  ["a clean file", CLEAN],
  ["no last line end", CLEAN.trim()],
  ["CRLF and a byte-order mark", `\ufeff${CLEAN.replaceAll("\n", "\r\n")}`],
  ["CR alone", CLEAN.replaceAll("\n", "\r")],
  ["UTF-16 with tabs", utf16(`\ufeffa\tb\tc\r\n${CLEAN.replaceAll(",", "\t")}`)],
  ["big-endian UTF-16", utf16(`\ufeff${CLEAN}`).swap16()],
  ["UTF-16 without a mark", utf16(CLEAN)],
  ["a header in a legacy code page", Buffer.from(`°C,größe,é\n${CLEAN}`, "latin1")],
  ["semicolons with decimal commas", "a;b;c\n1,5;-2;1234,25\n4;0,125;6\n"],
  ["semicolons with points", CLEAN.replaceAll(",", ";")],
  ["a sep= line", `sep=:\n${CLEAN.replaceAll(",", ":")}`],
  ["aligned spaces", "  x      y   z\n  1.5   -2   1234.25\n  4 \t 0.125      6  \n"],
  ["spaces with decimal commas", "1,5 -2 1234,25\n4 0,125 6\n"],
  ["spaces after commas", CLEAN.replaceAll(",", ", ")],
  ["quotes, and a header over two lines", '"a, b","say ""c""\n(kg)","d"\n"1.5","-2","1234.25"\n4, "0.125" ,6\n'],
  ["quoted decimal commas", '"1,5",-2,"1234,25"\n4,"0,125",6\n'],
  ["grouped thousands", '1.5,-2,"1,234.25"\n4,0.125,6\n'],
  ["thousands grouped by points", "1,5;−2;1.234,25\n4;0,125;6\n"],
  ["a padded title, a gap and empty rows at the end", `Results for 2024,,\n,,\n${CLEAN},,\n,,\n`],
  ["a title with a stray quote", `The 5" pipe\n\nx,y,z\n${CLEAN}`],
  ["comments and blank lines", '# a "comment\n\n1.5,-2,1234.25 # first\n  \n# more\n4,0.125,6\n\n'],
  ["margins beside a header", ",a,b,c,\n,1.5,-2,1234.25,\n,4,0.125,6,\n"],
  ["exponents and signs", "15e-1,-2.,+1.23425E+03\n0.4D1,.125,6\n"],
  [
    "special values",
    "#N/A,nan,-Inf\nNA,infinity,-0\nTRUE,false,NaN\n",
    [
      [NaN, NaN, -Infinity],
      [NaN, Infinity, -0],
      [1, 0, NaN],
    ],
  ],
  [
    "empty cells",
    ",2,\n4,,6\n",
    [
      [NaN, 2, NaN],
      [4, NaN, 6],
    ],
  ],
  [
    "empty cells between tabs",
    "1\t\t3\n\t5\t\n",
    [
      [1, NaN, 3],
      [NaN, 5, NaN],
    ],
  ],
  [
    "an empty column with a name",
    "a,b\n1,\n2,\n",
    [
      [1, NaN],
      [2, NaN],
    ],
  ],
  ["one column", "x\n1\n2.5\n\n", [[1], [2.5]]],
  [
    "two columns of integers",
    "1,5\n2,25\n",
    [
      [1, 5],
      [2, 25],
    ],
  ],
  ["three decimals, as NumPy writes them", "1.500 2.250\n", [[1.5, 2.25]]],
  [
    "64-bit integers",
    "9223372036854775807,-9.007199254740993e15\n",
    [[2n ** 63n - 1n, -(2n ** 53n) - 1n]],
    { dtype: "int64" },
  ],
  ["several batches of UTF-16", utf16(tall.map(row => `${row.join(";").replace(".", ",")}\r\n`).join("")), tall],
];

/** The error's code, its line and a word of its message; then options that settle it, and what they give. */
const REFUSED: [name: string, content: Content, code: string, text: RegExp, options?: object, rows?: number[][]][] = [
  [
    "a short row",
    "1,2,3\n\n4,5\n",
    "CSV_RAGGED",
    /line 3: the row has 2 cells, but line 1 has 3/,
    { columns: [1, 0] },
    [
      [2, 1],
      [5, 4],
    ],
  ],
  ["a numeric title", `2024\n${CLEAN}`, "CSV_RAGGED", /line 2.*skipLines/, { skipLines: 1 }, TABLE],
  ["text in a row", "1,2\n3,x\n", "CSV_CELL", /line 2: "x" in column 1/],
  ["a spreadsheet's error value", "1,2\n#DIV/0!,4\n", "CSV_CELL", /line 2: "#DIV\/0!"/],
  ["hexadecimal", "1,2\n0x10,4\n", "CSV_CELL", /line 2: "0x10"/],
  [
    "row labels",
    "city,n\nNew York,1\nOslo,2\n",
    "CSV_CELL",
    /line 2: "New York" in column 0.*columns/,
    { columns: [1] },
    [[1], [2]],
  ],
  [
    "a column of notes",
    "1,2,fine\n3,4,good\n",
    "CSV_CELL",
    /line 1: "fine" in column 2/,
    { columns: [0, 1] },
    [
      [1, 2],
      [3, 4],
    ],
  ],
  ["two decimal marks", "1,5;2\n3;4.5\n", "CSV_CELL", /line 2: "4.5".*decimal mark/],
  ["an open quote", '"1,2\n3,4\n', "CSV_QUOTES", /line 1/],
  ["a damaged first row", `1,2,3x\n${CLEAN}`, "CSV_AMBIGUOUS", /line 1.*skipLines: 1/, { skipLines: 1 }, TABLE],
  [
    "a header of column numbers",
    ",0,1\n0,5,6\n",
    "CSV_AMBIGUOUS",
    /line 1.*skipLines/,
    { skipLines: 1, columns: [1, 2] },
    [[5, 6]],
  ],
  ["1.234 beside semicolons", "1.234;5\n", "CSV_AMBIGUOUS", /line 1.*"1.234".*decimal/, { decimal: "," }, [[1234, 5]]],
  [
    "1,234 beside tabs",
    "7\t8\n1,234\t5\n",
    "CSV_AMBIGUOUS",
    /line 2.*"1,234".*decimal/,
    { decimal: "." },
    [
      [7, 8],
      [1234, 5],
    ],
  ],
  [
    "one column of decimal commas",
    "x\n1,5\n2\n2,25\n",
    "CSV_AMBIGUOUS",
    /line 2.*one number or two/,
    { decimal: "," },
    [[1.5], [2], [2.25]],
  ],
  ["a leading zero after the only comma", "1,05\n", "CSV_AMBIGUOUS", /one number or two/, { delimiter: "," }, [[1, 5]]],
  [
    "an empty row among numbers",
    "1,2\n,\n3,4\n",
    "CSV_AMBIGUOUS",
    /line 2.*emptyRows/,
    { emptyRows: "nan" },
    [
      [1, 2],
      [NaN, NaN],
      [3, 4],
    ],
  ],
  ["a blank line in one column", "1\n\n3\n", "CSV_AMBIGUOUS", /line 2.*emptyRows/, { emptyRows: "skip" }, [[1], [3]]],
  [
    "a delimiter at the end of every line",
    "1,2,\n3,4,\n",
    "CSV_AMBIGUOUS",
    /column 2 is empty.*columns/,
    { columns: [0, 1] },
    [
      [1, 2],
      [3, 4],
    ],
  ],
  ["a number too large", "1,2\n3,1e999\n", "LOSSY_CONVERSION", /1e999 at line 2, column 1/],
  ["a late fault", `${"1,2\r\n".repeat(300_000)}3,?\r\n`, "CSV_CELL", /line 300001:/],
  ["a header alone", "a,b\n", "NOT_CSV", /no row of numbers/],
  ["an empty file", "", "NOT_CSV", /no rows/],
  ["a workbook", "PK\x03\x04", "NOT_CSV", /spreadsheet/],
];

const outcomes = new Map<string, Outcome>();
const table = (rows: (number | bigint)[][]) => ({ shape: [rows.length, rows[0].length], values: spelt(rows.flat()) });

beforeAll(() => {
  const loads = [
    ...ACCEPTED.map(([name, content, , options]) => ({ name, content, options })),
    ...REFUSED.flatMap(([name, content, , , options]) => [
      { name, content, options: {} },
      ...(options ? [{ name: `${name}, settled`, content, options }] : []),
    ]),
    { name: "a gap in integers", content: "1,2\n3,\n", options: { dtype: "int32" } },
    { name: "a missing column", content: "1,2,3\n4,5\n", options: { columns: [2] } },
  ];
  const dir = project(Object.fromEntries(loads.map(({ content }, k) => [`${k}.csv`, content])));
  loadAll(
    dir,
    loads.map(({ options }, k) => ({ file: `${k}.csv`, options })),
  ).forEach((outcome, k) => outcomes.set(loads[k].name, outcome));
});

test.each(ACCEPTED.map(([name, , rows]) => ({ name, rows })))("reads $name", ({ name, rows }) =>
  expect(outcomes.get(name)).toEqual(table(rows ?? TABLE)),
);

test.each(REFUSED.map(([name, , code, text, , rows]) => ({ name, code, text, rows })))(
  "refuses $name",
  ({ name, code, text, rows }) => {
    expect(outcomes.get(name)).toEqual({ code: `HPTS_${code}`, message: expect.stringMatching(text) });
    expect(outcomes.get(name)!.message).toMatch(/^\d+\.csv/);
    if (rows) expect(outcomes.get(`${name}, settled`)).toEqual(table(rows));
  },
);

test("an empty cell never becomes the integer 0", () =>
  expect(outcomes.get("a gap in integers")!.message).toMatch(/an empty cell at line 2, column 1.*int32/));

test("a row must have the chosen columns", () =>
  expect(outcomes.get("a missing column")!.message).toMatch(/line 2.*no column 2/));

test("a round trip keeps every bit", () => {
  const cwd = project({
    "trip.js": `
      import assert from "node:assert/strict";
      import fc from "fast-check";
      import { CyclicRange, Procs1, collect, fromArray, print } from "hpts";
      import { loadCsv, saveCsv } from "hpts/io";
      const p = new Procs1(), layout = ([rows, columns]) => [new CyclicRange(rows, p.dim(0)), columns];
      const kinds = { float64: fc.double(), float32: fc.float(), int64: fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n), uint32: fc.nat(), bool: fc.boolean() };
      for (const [dtype, kind] of Object.entries(kinds)) {
        for (const columns of [1, 2, 50]) {
          const values = fc.sample(kind, { seed: columns, numRuns: 2000 });
          if (dtype.startsWith("float")) values.splice(0, 6, NaN, NaN, -0, -Infinity, 1.234, 5e-324);
          const a = fromArray(values, layout([2000 / columns, columns]), { dtype });
          saveCsv("a.csv", a);
          assert.deepEqual([...collect(loadCsv("a.csv", layout, { dtype }))], [...collect(a)]);
        }
        print(dtype);
      }`,
  });
  expect(outputOf(hpts(["run", "-n", "2", "trip.js"], { cwd }))).toBe("float64\nfloat32\nint64\nuint32\nbool\n");
});
