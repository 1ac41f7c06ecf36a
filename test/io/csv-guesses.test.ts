// A guess never drops or invents a row or a value. Expected tables are written with ; between rows.
import fc from "fast-check";
import { parseDecimal } from "../../runtime/io/csv/decimal";
import { hpts, outputOf, project, run } from "../support/programs";
import { loadAll } from "./support";
import type { Outcome } from "./support";

type Read = [name: string, text: string, options: object, table: string];
// prettier-ignore
const READ: Read[] = [
  ["dates with spaces", "when,close\nJun 3 2019,40.5\nJul 3 2019,41.25\n", { columns: [1] }, "40.5; 41.25"],
  ["dates with spaces and no header", "Jun 3 2019,40.5\nJul 3 2019,41.25\n", { columns: [1] }, "40.5; 41.25"],
  ["dates of digits between tabs", "when\tv\n3 6 2019\t40\n3 7 2019\t41\n", { columns: [1] }, "40; 41"],
  ["times between tabs", "2019-06-03 12:00\t1.5\t2\n2019-06-03 13:00\t2.5\t3\n", { columns: [2] }, "2; 3"],
  ["labels that end in a digit", "bed,n\nBed 1,30\nBed 2,45\n", { columns: [1] }, "30; 45"],
  ["the same, where the header has spaces", "bed n\nBed 1,30\nBed 2,45\n", { columns: [1] }, "1.3; 2.45"],
  ["lists in a cell", "tags,a,b\nx;0,132,88\nx;1,178,288\n", { columns: [1, 2] }, "132 88; 178 288"],
  ["labels and decimal commas", "town;v\nBonn;1,5\nKiel;2,5\n", { columns: [1] }, "1.5; 2.5"],
  ["the same in two columns, and no header", "Bonn;1,5;7,5\nKiel;2,5;8,5\n", { columns: [1, 2] }, "1.5 7.5; 2.5 8.5"],
  ["decimal commas that would make groups", "42,2 120,5\n55,8 200,9\n", {}, "42.2 120.5; 55.8 200.9"],
  ["tabs that align", "1\t\t2\n10\t20\n", {}, "1 2; 10 20"],
  ["a tab at each line's end", "1\t2\t\n3\t4\t\n", { dtype: "int32" }, "1 2; 3 4"],
  ["margins round integers", ",a,b,\n,1,2,\n", { dtype: "int32" }, "1 2"],
  ["a delimiter of two bytes", "a¦b\n1¦2\n", { delimiter: "¦" }, "1 2"],
  ["# within a label", 'n,v\nRoom #2,1\n"Room #3",2\n"#4",3\n', { columns: [1] }, "1; 2; 3"],
  ["# in a later label", "1\t#f00\t2\n3\t#0f0\t4\n", { columns: [0, 2] }, "1 2; 3 4"],
  ["rows that are commented out", "1,2\n#3,4\n# 5,6\n7,8 #9\n", {}, "1 2; 7 8"],
  ["comments after tabs and spaces", "1\t2\t# one\n3\t4 # two\n", {}, "1 2; 3 4"],
  ["another marker", '// a\n1,"x//y",2// b\n', { comments: "//", columns: [0, 2] }, "1 2"],
  ["a cell over several lines", 'v,note\n1,"a\n2,b"\n3,5" pipe\n', { columns: [0] }, "1; 3"],
  ["headings that look like values", "Na,true,10m_wind\n1,2,3\n", {}, "1 2 3"],
  ["sodium alone", "Na\n1\n", {}, "1"],
  ["an empty heading", '"","x"\n"7",1.5\n', { columns: [0] }, "7"],
  ["notes above a header, units below", "Year,2024\nt,x\ns,m\n1,2\n", {}, "1 2"],
  ["a header of two rows", "Day,Price,\nwhen,low,high\nx,1,2\n", { columns: [1] }, "1"],
  ["a stray zero byte", "n,v\na\0b,1\nsome more text,2\n", { columns: [1] }, "1; 2"],
  ["a ruler", "t  x\n---  ---\n1  2\n", {}, "1 2"],
  ["missing values in the first rows", "n,v\na,\nb,NA\nc,1\n", { columns: [1] }, "NaN; NaN; 1"],
  ["nothing but missing values", "nan,nan\n", {}, "NaN NaN"],
  ["a number that stands for missing", "-999,1\n2,-999\n", { missing: ["-999"] }, "NaN 1; 2 NaN"],
  ["names", "Title\nwhen,open,close\nJun 3 2019,1,2\n", { columns: ["close", 1, "close"] }, "2 1 2"],
  ["names that are numbers", "land,2023,2024\nx,1,2\n", { columns: ["2024"] }, "2"],
  ["names in NumPy's comment", "# a b\n1 2\n", { columns: ["b"] }, "2"],
  ["names that a title has too", "plot of y\nx y z\n1 2 3\n", { columns: ["y"] }, "2"],
  ["names in quotes", '"x, y";"t ""s"""\n1,5;2\n', { columns: ['t "s"', "x, y"] }, "2 1.5"],
];

/** The message; then the option that it names, and what that gives. */
type Refused = [name: string, text: string, options: object, message: RegExp, more?: object, table?: string];
// prettier-ignore
const REFUSED: Refused[] = [
  ["labels or decimal commas", "Bed 1,30\nBed 2,45\n", { columns: [1] }, /delimiter: ","/, { delimiter: "," }, "30; 45"],
  ["a semicolon in each label", "x;0,1\ny;2,3\n", { columns: [1] }, /delimiter: ";" or delimiter: ","/, { delimiter: "," }, "1; 3"],
  ["the same, for decimal commas", "x;0,1\ny;2,3\n", { columns: [1] }, /may be cut/, { decimal: "," }, "0.1; 2.3"],
  ["a date's column", "3 Jun 2019\t1\n4 Jun 2019\t2\n", { columns: [0] }, /"3 Jun 2019".*not a number/],
  ["spaces or groups", "10 120.5\t3\n20 130.5\t4\n", {}, /delimiter: " "/, { delimiter: " " }, "10 120.5 3; 20 130.5 4"],
  ["one column of groups", "sum\n1,234.5\n2,345.5\n", {}, /delimiter: ";"/, { delimiter: ";" }, "1234.5; 2345.5"],
  ["a label cut in two", "Oslo 1 2\nBed 7 3 4\n", { columns: [1] }, /line 2.*cut in two/],
  ["a label that starts with #", "n,v\na,1\n#4,2\n", { columns: [1] }, /line 3.*comments: false/, { comments: false }, "1; 2"],
  ["a labelled row commented out", "n,v\n#a,1\nb,2\n", { columns: [1] }, /line 2.*comments: "#"/, { comments: "#" }, "2"],
  ["#NV", "1;2\n#NV;3\n", {}, /line 2.*comments/, { comments: false, missing: ["#NV"] }, "1 2; NaN 3"],
  ["a narrow column's hashes", "v\n1\n####\n", {}, /line 3.*comment or a row/],
  ["an error value after a space", "1, 2\n3, #NV\n", {}, /line 2: "#NV"/],
  ["NULL at the top", "a,b\nNULL,NULL\n1,2\n", { skipLines: 1 }, /line 2.*missing: \["NULL"\]/, { missing: ["NULL"] }, "NaN NaN; 1 2"],
  ["? at the top", "a,b\n1,?\n2,?\n3,4\n", { columns: [1] }, /line 2.*missing: \["\?"\]/, { missing: ["?"] }, "NaN; NaN; 4"],
  ["a word below the header", "n,v\na,late\nb,1\n", { columns: [1] }, /line 2.*skipLines: 2/, { missing: ["late"] }, "NaN; 1"],
  ["a word below a skipped header", "n,v\na,late\nb,1\n", { columns: [1], skipLines: 1 }, /line 2.*skipLines: 2/],
  ["a word twice", "v\nfehlt\nfehlt\n1\n", {}, /line 2/, { missing: ["fehlt"] }, "NaN; NaN; 1"],
  ["doses as headings", "gene,5,20\nA,1.5,2.5\nB,2.5,3.5\n", { columns: [1] }, /whole numbers/, { skipLines: 1 }, "1.5; 2.5"],
  ["a label alone at the top", "a,\nb,1\n", { columns: [1] }, /line 1.*skipLines: 0/, { skipLines: 0 }, "NaN; 1"],
  ["an empty row at the top", ",\n1,2\n", {}, /line 1.*emptyRows/, { emptyRows: "nan" }, "NaN NaN; 1 2"],
  ["a blank line in a chosen column", "1\n\n2\n", { columns: [0] }, /line 2.*emptyRows/],
  ["the header of a Series", ",0\n0,7.5\n", {}, /line 1.*count from 0/, { skipLines: 1 }, "0 7.5"],
  ["years as headings", "land,2023,2024\nx,1,2\n", { columns: [1, 2] }, /line 1.*years/, { skipLines: 0 }, "2023 2024; 1 2"],
  ["wavelengths as headings", "nm,400,410,420\nx,1.5,2,3\n", { columns: [1] }, /even steps/, { skipLines: 1 }, "1.5"],
  ["a heading above numbers", "k,5\n1,7\n2,8\n", { columns: [1] }, /line 1.*text where/, { skipLines: 1 }, "7; 8"],
  ["quoted numbers as headings", '"5","10"\n1,2\n', {}, /line 1.*quoted/, { skipLines: 1 }, "1 2"],
  ["an unknown name", "a,b\n1,2\n", { columns: ["B"] }, /no column named "B": line 1 has "a", "b"/],
  ["a name used twice", "a,a\n1,2\n", { columns: ["a"] }, /\[0, 1\] are all named "a"/],
  ["names beside R's row names", '"a" "b"\n"1" 5 6\n', { columns: ["a"] }, /header has 2 cells and line 2 has 3/],
  ["a long cell that is no number", `1,2\n3,${"8".repeat(500_000)}x\n`, {}, /^.{0,150}8…" in column 1/],
  ["a long number", `1,2\n3,${"8".repeat(500_000)}\n`, {}, /^.{0,150}8… at line 2/],
  ["a cell beyond the limit", `1,2\n3,${"x".repeat(5 << 20)}\n`, { columns: [0] }, /line 2.*longer than 1048576 bytes/],
];

function loadTexts(loads: [text: string, options: object][]): Outcome[] {
  const dir = project(Object.fromEntries(loads.map(([text], k) => [`${k}.csv`, text])));
  return loadAll(
    dir,
    loads.map(([, options], k) => ({ file: `${k}.csv`, options })),
  );
}

/** The table, in the notation above; or the error's message. */
const shown = ({ shape, values, message }: Outcome) =>
  message ?? values!.map((value, k) => (k === 0 ? "" : k % shape![1] === 0 ? "; " : " ") + value).join("");

describe("a table", () => {
  const outcomes = new Map<string, string>();
  beforeAll(() => {
    const loads = [
      ...[...READ, ...REFUSED].map(([name, text, options]) => ({ name, text, options })),
      ...REFUSED.filter(entry => entry[4]).map(([name, text, options, , more]) => ({
        name: `${name}, settled`,
        text,
        options: { ...options, ...more },
      })),
    ];
    loadTexts(loads.map(({ text, options }) => [text, options])).forEach((outcome, k) =>
      outcomes.set(loads[k].name, shown(outcome)),
    );
  });

  test.each(READ.map(([name, , , table]) => [name, table]))("with %s is read", (name, table) =>
    expect(outcomes.get(name)).toBe(table),
  );

  test.each(REFUSED.map(([name, , , message, , table]) => [name, message, table]))(
    "with %s is refused",
    (name, message, table) => {
      expect(outcomes.get(name)).toMatch(message);
      expect(outcomes.get(`${name}, settled`)).toBe(table);
    },
  );
});

test("a random table with a header is read rightly or refused, and always read once its options are given", () => {
  const LABELS = [k => `Jun ${k} 2019`, k => `Bed ${k}`, k => `${k} 6 2019`, k => `#${k}`, k => `Flat #${k}, top`];
  const tables = fc.sample(
    fc.record({
      delimiter: fc.constantFrom(",", ";", "\t", "|", " "),
      comma: fc.boolean(),
      title: fc.constantFrom("", "Results for the year 2019\n\n", "Measured\n"),
      label: fc.constantFrom(...LABELS),
      rows: fc.array(fc.tuple(fc.nat(300), fc.nat(99_999)), { minLength: 1, maxLength: 5 }),
      columns: fc.constantFrom([1], [2], [2, 1], ["v"]),
    }),
    { seed: 15, numRuns: 300 },
  );
  const cases = tables.map(({ delimiter, comma, title, label, rows, columns }) => {
    const decimal = comma && delimiter !== "," ? "," : ".";
    const values = rows.map(([count, cents]) => [count, cents / 100]);
    const quote = cell => (cell.includes(delimiter) ? `"${cell}"` : cell);
    const lines = values.map((row, k) => [quote(label(k + 1)), ...row.map(x => String(x).replace(".", decimal))]);
    return {
      text: title + [["what", "n", "v"], ...lines].map(cells => `${cells.join(delimiter)}\n`).join(""),
      guessed: { columns },
      given: { columns, delimiter, decimal, comments: false },
      table: values.map(row => columns.map(column => row[column === "v" ? 1 : column - 1]).join(" ")).join("; "),
    };
  });
  const given = loadTexts(cases.map(({ text, given }) => [text, given]));
  expect(given.map(shown)).toEqual(cases.map(({ table }) => table));
  const guessed = loadTexts(cases.map(({ text, guessed }) => [text, guessed]));
  const read = cases.map((entry, k) => ({ ...entry, got: shown(guessed[k]) })).filter((_, k) => !guessed[k].code);
  expect(read.filter(({ table, got }) => got !== table)).toEqual([]);
  expect(read.length).toBeGreaterThan(220);
});

test("a table with no header is read rightly or refused, whatever delimiters its labels hold", () => {
  const MARKS = [",", ";", "\t", "|", " "];
  const cases = MARKS.flatMap(delimiter =>
    MARKS.filter(mark => mark !== delimiter && delimiter + mark !== " \t").flatMap(mark =>
      [`x${mark}y`, `x${mark}7`, `7${mark}x`, `x${mark}7${mark}8`].flatMap(label => [
        [`${label}${delimiter}12\n${label}${delimiter}34\n`, { columns: [1] }],
        [`12${delimiter}${label}\n34${delimiter}${label}\n`, { columns: [0] }],
      ]),
    ),
  ) as [string, object][];
  const read = loadTexts(cases).filter(({ code }) => !code);
  expect(new Set(read.map(shown))).toEqual(new Set(["12; 34"]));
  expect(read.length).toBeGreaterThan(60);
});

test("the quick reader of numbers gives the bits of Number, and seldom declines", () => {
  const digits = (maxLength: number) => fc.string({ unit: fc.constantFrom(..."0123456789"), maxLength, size: "max" });
  const parse = (text: string) => parseDecimal(Buffer.from(`7${text}7`), 1, text.length + 1, ".".charCodeAt(0));
  const sample = (spelling: fc.Arbitrary<string>) => fc.sample(spelling, { seed: 15, numRuns: 10_000 });
  const usual = sample(
    fc
      .tuple(fc.constantFrom("", "-", "+"), digits(14), digits(14), fc.integer({ min: -250, max: 250 }))
      .map(([sign, whole, fraction, power]) => `${sign}0${whole}.${fraction}e${power}`),
  );
  // Halfway between two doubles, and a last digit to either side.
  const ties = sample(
    fc
      .tuple(fc.bigInt(2n ** 52n, 2n ** 53n), fc.bigInt(0n, 19n), fc.bigInt(-1n, 1n))
      .map(([whole, places, nudge]) => `${(2n * whole + 1n) * 5n ** places + nudge}e-${places}`),
  );
  const junk = sample(fc.string({ unit: fc.constantFrom(..."0019.eE+-x ,"), minLength: 1, maxLength: 6 }));
  const wrong = (text: string) => !Number.isNaN(parse(text)) && !Object.is(parse(text), Number(text));
  expect([...usual, ...ties, ...junk].filter(wrong)).toEqual([]);
  expect(usual.filter(text => Number.isNaN(parse(text))).length).toBeLessThan(10);
});

test("runs of plain cells give the bits of Number, whatever interrupts them", () => {
  const plain = fc.oneof(
    fc.stringMatching(/^-?\d{1,18}$/),
    fc.stringMatching(/^-?\d{0,9}\.\d{1,9}$/),
    fc.double({ noNaN: true, noDefaultInfinity: true }).map(String),
    fc.constantFrom("", "nan", "-0", "5.", " 7", "8 ", '"9"', "+1", "1E3"),
  );
  const rows = fc.sample(fc.array(plain, { minLength: 4, maxLength: 4 }), { seed: 15, numRuns: 500 });
  const table = [["1.5", "2", "3", "4"], ...rows.map(row => row.with(2, "0.25"))];
  const expected = table.map(row => row.map(cell => (cell === "" ? NaN : Number(cell.replaceAll('"', "")))));
  const texts = [
    table.map(row => `${row.join(",")}\n`).join(""),
    table
      .map(row =>
        row
          .join(";")
          .replaceAll(".", ",")
          .replace(/5,(?=;|$)/g, "5"),
      )
      .join("\r\n"),
  ];
  for (const { values } of loadTexts(texts.map(text => [text, {}])))
    expect(values!.map(Number)).toEqual(expected.flat());
});

describe("a long table", () => {
  const cells = (count: number) => Array.from({ length: count }, (_, k) => `${k % 1000}.5`).join();
  const cwd = project({
    "line.csv": cells(2_000_000),
    "wide.csv": `${cells(300_000).replace(/\d+\.5/g, "name")},last\n${`${cells(300_000)},7\n`.repeat(3)}`,
    "margins.csv": `,a,b,c,\n${',1,"2",3,\r\n#x\r\n'.repeat(400_000)}`,
    "notes.csv": Array.from({ length: 60_000 }, (_, k) => `1,${k} # ${"note ".repeat(30)}\n`).join(""),
    "load.js": `import { BlockCyclicRange, Procs1, print, sum } from "hpts"; import { loadCsv } from "hpts/io";
      const dim = new Procs1().dim(0), options = JSON.parse(process.argv[3] ?? "{}");
      const a = loadCsv(process.argv[2], ([n, m]) => [new BlockCyclicRange(n, dim, 30_000), m], options);
      print(a.shape.join(), sum(a), sum(a.section(":", a.shape[1] - 1)));`,
  });
  const inSmallHeap = (...args: string[]) =>
    outputOf(run(process.execPath, ["--max-old-space-size=24", "load.js", ...args], { cwd }));

  test("of one line needs no room on the JavaScript heap", () =>
    expect(inSmallHeap("line.csv")).toBe("1,2000000 1000000000 999.5\n"));

  test("of wide rows needs none, nor does a name at their end", () => {
    expect(inSmallHeap("wide.csv")).toBe("3,300001 450000021 21\n");
    expect(inSmallHeap("wide.csv", '{ "columns": ["last"] }')).toBe("3,1 21 21\n");
  });

  test("keeps the cell before a comment when it reads on", () =>
    expect(inSmallHeap("notes.csv")).toBe("60000,2 1800030000 1799970000\n"));

  test("keeps its columns across batches and processes", () =>
    expect(outputOf(hpts(["run", "-n", "3", "load.js", "margins.csv"], { cwd }))).toBe("400000,3 2400000 1200000\n"));
});
