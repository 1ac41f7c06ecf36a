import path from "node:path";
import ts from "typescript";
import { DIAGNOSTICS } from "../../transformer/diagnostics/catalogue";
import { sweepWarningsOf, warningsOf } from "../../transformer/diagnostics/report";
import { validate } from "../../transformer/diagnostics/validate";
import { ROOT } from "../support/programs";

const NAMES = ["COPIES_DIFFER", "SWEEP_READS_GHOST"] as const;
const fixture = (name: string) => path.join(__dirname, "fixtures", `${name.toLowerCase().replaceAll("_", "-")}.ts`);
const samples = ts.sys.readDirectory(path.join(ROOT, "samples"), [".ts"]);
const program = ts.createProgram([...NAMES.map(fixture), ...samples], {
  strict: true,
  module: ts.ModuleKind.NodeNext,
  types: ["node"],
  skipLibCheck: true,
});
const context = { ts, checker: program.getTypeChecker() };
const warningsIn = (name: string) => warningsOf(context, program.getSourceFile(name)!, () => []);

test.each(NAMES)("%s warns on exactly its marked spans", name => {
  const { text } = program.getSourceFile(fixture(name))!;
  const marked = [...text.matchAll(/(?<=\/\*\[\*\/).*?(?=\/\*\]\*\/)/g)].map(
    match => `${DIAGNOSTICS[name][0]} at ${match.index}: ${match[0]}`,
  );
  expect(marked.length).toBeGreaterThan(3);
  expect(
    warningsIn(fixture(name))
      .sort((a, b) => a.start - b.start)
      .map(({ code, start, length }) => `${code} at ${start}: ${text.slice(start, start + length)}`),
  ).toEqual(marked);
});

test("the samples get no warning", () => {
  expect(samples.flatMap(warningsIn).map(warning => warning.messageText)).toEqual([]);
});

test("the quick fix joins the copies once, by the loop's own operation", () => {
  const file = program.getSourceFile(fixture("COPIES_DIFFER"))!;
  const fixes = validate(context, file).map(({ finding }) => finding.fix);
  expect(fixes.map(fix => fix?.edits.map(edit => edit.text))).toEqual([
    ['\n  reduceCopies(bins, "sum");'],
    ['\n  reduceCopies(result, "sum");'],
    ['\n  reduceCopies(rows, "max");'],
    undefined,
    undefined,
  ]);
  expect(file.text.slice(fixes[0]!.edits[0].start)).toMatch(/^\n {2}print\(bins\.at/);
});

test("each nest has its own sweep warnings", () => {
  const nests = program.getSourceFile(fixture("SWEEP_READS_GHOST"))!.statements.filter(ts.isExpressionStatement);
  expect(sweepWarningsOf(context, nests[0].expression)).toEqual([
    expect.stringMatching(/^'u\.at\(i\.minus\(1\), j\)' reads .* depends on the process count/),
  ]);
  expect(sweepWarningsOf(context, nests.at(-1)!.expression)).toEqual([]);
});
