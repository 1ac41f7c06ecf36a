// Drives a real tsserver, with the packed package as the project's plugin.
import path from "node:path";
import { TOOLS, installed } from "../support/packed";
import { converse, tsconfig, withExtent, ALIGNED_IF_8 } from "./support";

const SET_UP = `import { BlockRange, ExtBlockRange, Procs2, overall, zeros } from "hpts";
const p = new Procs2(), x = new ExtBlockRange(8, p.dim(0)), y = new BlockRange(8, p.dim(1));
export const a = zeros([x, y]);
`;

describe.each([[TOOLS], [["typescript@5.9.3", "ts-patch@3.3.0"]]])("tsserver of %j", packages => {
  let server,
    cwd,
    sequence = 0;
  const texts = {};

  async function ask(command, name, args = {}) {
    server.send(
      `${JSON.stringify({ seq: ++sequence, type: "request", command, arguments: name ? { file: path.join(cwd, name), ...args } : undefined })}\n`,
    );
    const response = JSON.parse(
      (await server.until(new RegExp(`^.*"request_seq":${sequence},.*\n`, "m"))).trim().split("\n").at(-1),
    );
    if (!response.success) throw new Error(response.message);
    return response.body;
  }
  const type = (name, text) =>
    ask("updateOpen", name, { openFiles: [{ file: path.join(cwd, name), fileContent: (texts[name] = text) }] });
  const errors = name => ask("semanticDiagnosticsSync", name);
  const hints = async name => (await ask("suggestionDiagnosticsSync", name)).filter(hint => hint.source === "hpts");
  const offsetOf = (name, { line, offset }) =>
    texts[name]
      .split("\n")
      .slice(0, line - 1)
      .reduce((sum, text) => sum + text.length + 1, offset - 1);
  const textOf = (name, { start, end }) => texts[name].slice(offsetOf(name, start), offsetOf(name, end));

  /** The file after the first quick fix for its one error. */
  async function fixed(text) {
    await type("edited.ts", text);
    const [{ start, end, code }, ...others] = await errors("edited.ts");
    expect(others).toEqual([]);
    const [fix] = await ask("getCodeFixes", "edited.ts", {
      startLine: start.line,
      startOffset: start.offset,
      endLine: end.line,
      endOffset: end.offset,
      errorCodes: [code],
    });
    const edits = fix.changes[0].textChanges
      .map(edit => [offsetOf("edited.ts", edit.start), offsetOf("edited.ts", edit.end), edit.newText])
      .sort((a, b) => b[0] - a[0]);
    await type(
      "edited.ts",
      edits.reduce((result, [from, to, replacement]) => result.slice(0, from) + replacement + result.slice(to), text),
    );
    expect(await errors("edited.ts")).toEqual([]);
    return texts["edited.ts"];
  }

  beforeAll(() => {
    const tools = installed(packages);
    cwd = tools.project({ ...ALIGNED_IF_8, ...withExtent(8), "edited.ts": "", "tsconfig.json": tsconfig() });
    server = converse(tools.bin("tsserver"), ["--disableAutomaticTypingAcquisition"], cwd);
  });
  afterAll(() => server.stop());

  test("shows the build's error as soon as another file is edited, with links", async () => {
    await type("main.ts", ALIGNED_IF_8["main.ts"]);
    expect(await errors("main.ts")).toEqual([]);
    await type("extent.ts", withExtent(9)["extent.ts"]);
    const found = await errors("main.ts");
    expect(found).toMatchObject([
      { code: 990001, category: "error", source: "hpts", start: { line: 3, offset: 53 }, end: { line: 3, offset: 54 } },
    ]);
    expect(found[0].relatedInformation.map(({ span }) => textOf(path.basename(span.file), span))).toEqual([
      "new BlockRange(8, p.dim(0))",
      "new BlockRange(9, p.dim(0))",
    ]);
  });

  test("swaps subscripts", async () => {
    expect(await fixed(`${SET_UP}overall(x, y, (i, j) => a.at(j, i.plus(1)));`)).toContain("a.at(i.plus(1), j)");
  });

  test.each([
    ["a[i][j] *= 1 + 2", "a.set(i, j, a.at(i, j) * (1 + 2))"],
    ["a.set(i, j, i * 2)", "a.set(i, j, i.index * 2)"],
    ["a.at(i - 1, j)", "a.at(i.minus(1), j)"],
    ["zeros([x, 8]).at(i, j)", "zeros([x, 8]).at(i, j.index)"],
  ])("rewrites %s", async (wrong, right) => {
    expect(await fixed(`${SET_UP}overall(x, y, (i, j) => { ${wrong}; });`)).toContain(right);
  });

  test("widens a ghost region, and makes one", async () => {
    expect(await fixed(`${SET_UP}overall(x, y, (i, j) => a.at(i.minus(3), j));`)).toContain(
      "new ExtBlockRange(8, p.dim(0), 3)",
    );
    expect(
      await fixed(`${SET_UP.replace("(0))", "(0), 1, 0)")}overall(x, y, (i, j) => a.at(i.plus(2), j));`),
    ).toContain("new ExtBlockRange(8, p.dim(0), 1, 2)");
    const plain = SET_UP.replace("ExtBlockRange, ", "").replace("ExtBlock", "Block");
    expect(await fixed(`${plain}overall(x, y, (i, j) => a.at(i, j.plus(1)));`)).toContain(
      "y = new ExtBlockRange(8, p.dim(1))",
    );
  });

  test("tells the editor which numbers have fixes", async () => {
    expect(await ask("getSupportedCodeFixes")).toEqual(expect.arrayContaining(["990002", "990004"]));
  });

  test("warns of a breach that may never be reached", async () => {
    await type(
      "edited.ts",
      `${SET_UP}overall(x, y, (i, j) => { if (a.at(i, j) > 0) a.set(i, j, a.at(i.plus(2), j)); });`,
    );
    expect(await errors("edited.ts")).toEqual([]);
    expect(
      (await hints("edited.ts"))
        .filter(hint => hint.category === "warning")
        .map(hint => [hint.code, textOf("edited.ts", hint)]),
    ).toEqual([[990004, "i.plus(2)"]]);
  });

  test("warns of unequal copies, and offers reduceCopies", async () => {
    const loop = "overall(x, () => bins.set(0, bins.at(0) + 1));";
    await type(
      "edited.ts",
      `${SET_UP.replace("zeros }", "sum, zeros }")}const bins = zeros([1]);\n${loop}\nsum(bins);`,
    );
    const [{ start, end, code }] = (await hints("edited.ts")).filter(hint => hint.category === "warning");
    const [fix] = await ask("getCodeFixes", "edited.ts", {
      startLine: start.line,
      startOffset: start.offset,
      endLine: end.line,
      endOffset: end.offset,
      errorCodes: [code],
    });
    expect(fix.changes[0].textChanges.map(edit => [edit.start.line, edit.newText])).toEqual([
      [1, ", reduceCopies"],
      [5, '\nreduceCopies(bins, "sum");'],
    ]);
  });

  test("hints at a slow nest, with the reason, and not at a fast one", async () => {
    await type(
      "edited.ts",
      `${SET_UP}overall(x, y, (i, j) => a.set(i, j, 1));\noverall(x, y, (i, j) => a.set(i, j, Date.now()));`,
    );
    expect(await hints("edited.ts")).toMatchObject([
      { code: 990100, category: "suggestion", start: { line: 5 }, text: expect.stringMatching(/js tier: .*Date\.now/) },
    ]);
  });

  test("keeps hovers readable", async () => {
    await type("edited.ts", SET_UP);
    expect((await ask("quickinfo", "edited.ts", { line: 3, offset: 14 })).displayString).toBe(
      'const a: DistArray<[ExtBlockRange<0>, BlockRange<1>], "float64">',
    );
  });
});
