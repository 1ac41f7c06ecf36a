import fs from "node:fs";
import path from "node:path";
import { DIAGNOSTICS } from "../../transformer/diagnostics/catalogue";
import { ROOT, hpts, outputOf, project, run } from "../support/programs";

const FIXTURES = path.join(__dirname, "fixtures");
const fixtures = Object.fromEntries(
  fs.readdirSync(FIXTURES).map(file => [file, fs.readFileSync(path.join(FIXTURES, file), "utf8")]),
);
const errors = Object.entries(DIAGNOSTICS)
  .filter(([, [code]]) => code < DIAGNOSTICS.COPIES_DIFFER[0])
  .map(([name, [code]]) => [`${name.toLowerCase().replaceAll("_", "-")}.ts`, code]);

const LIST_DIAGNOSTICS = `
  const ts = require(${JSON.stringify(path.join(ROOT, "node_modules/typescript"))});
  const program = ts.createProgram(process.argv.slice(2), { strict: true, module: ts.ModuleKind.NodeNext, lib: ["lib.es2022.d.ts"], types: ["node"], skipLibCheck: true });
  const describe = ({ file, start, length, code, messageText, relatedInformation }) => ({
    file: file.fileName, start, code, text: file.text.substr(start, length), message: ts.flattenDiagnosticMessageText(messageText, " "), related: relatedInformation?.map(describe),
  });
  console.log(JSON.stringify(require("hpts/transformer")(program, undefined, {}, { ts }).getSemanticDiagnostics().map(describe)));`;

let reported;
beforeAll(() => {
  const cwd = project({ ...fixtures, "list.cjs": LIST_DIAGNOSTICS });
  reported = JSON.parse(outputOf(run(process.execPath, ["list.cjs", ...Object.keys(fixtures)], { cwd })));
});

test.each(errors)("%s reports %d on exactly its marked spans", (file, code) => {
  const marked = [...fixtures[file].matchAll(/(?<=\/\*\[\*\/).*?(?=\/\*\]\*\/)/g)].map(
    match => `${code} at ${match.index}: ${match[0]}`,
  );
  expect(marked).not.toEqual([]);
  expect(
    reported.filter(found => found.file === file).map(found => `${found.code} at ${found.start}: ${found.text}`),
  ).toEqual(marked);
});

test("a message names both ranges, links to their declarations and ends with the fix", () => {
  const { message, related } = reported.find(found => found.file === "misaligned-subscript.ts");
  expect(message).toBe(
    "'i' is a location of 'x', but dimension 0 of 'b' is built on 'wide': their extents are 12 and 24. Loop over b.rng(0), or remap 'b' to an array built on 'x'.",
  );
  expect(related.map(link => [path.basename(link.file), link.text])).toEqual([
    ["shared.ts", "x"],
    ["misaligned-subscript.ts", "wide"],
  ]);
});

test("no message has a gap where a value should be", () => {
  expect(reported.filter(({ message }) => /undefined|NaN|\{\w+\}|''/.test(message))).toEqual([]);
});

test("programs that only look wrong build and run", () => {
  const cwd = project({ "valid.ts": fs.readFileSync(path.join(__dirname, "valid.ts")) });
  expect(outputOf(hpts(["run", "-n", "2", "valid.ts"], { cwd }))).toBe("caught\ncaught\n");
});

test("the docs have an entry for each diagnostic, and no other", () => {
  const headings = fs.readFileSync(path.join(ROOT, "docs/diagnostics.md"), "utf8").matchAll(/^### (99\d{4})/gm);
  expect([...headings].map(match => Number(match[1]))).toEqual(Object.values(DIAGNOSTICS).map(([code]) => code));
});
