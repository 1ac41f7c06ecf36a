// Every ```ts block of the docs is built with tspc and run. Words after `ts` change that:
//   fragment      not a whole program: left alone
//   file=NAME     a module that the page's other examples import: built, not run
//   processes=N   runs on N processes, instead of on 1 and on 3
// A block marked ```text output is what the example before it must print.
import fs from "node:fs";
import path from "node:path";
import { ROOT, hpts, outputOf, project, run } from "./support/programs";

const read = page => fs.readFileSync(path.join(ROOT, page), "utf8");
const pages = [
  "README.md",
  "samples/README.md",
  ...fs.readdirSync(path.join(ROOT, "docs")).map(file => `docs/${file}`),
].filter(page => page.endsWith(".md") && fs.existsSync(path.join(ROOT, page)));

function examplesOf(page: string) {
  const text = read(page),
    examples = [];
  for (const { 2: info, 3: body, index } of text.matchAll(/^( *)```(.*)\n([^]*?)^\1```$/gm)) {
    const [language, ...words] = info.split(" "),
      line = text.slice(0, index).split("\n").length;
    const marks = Object.fromEntries(words.map(word => word.split("=")));
    if (language === "ts")
      examples.push({
        title: `${page}:${line}`,
        source: body,
        marks,
        file: path.join(page, marks.file ?? `line-${line}.ts`),
      });
    else if ("output" in marks) examples.at(-1).output = body;
  }
  return examples.filter(({ marks }) => !("fragment" in marks));
}

describe("examples", () => {
  const examples = pages.flatMap(examplesOf);
  const compilerOptions = {
    target: "es2022",
    module: "nodenext",
    strict: true,
    skipLibCheck: true,
    types: ["node"],
    rootDir: ".",
    plugins: [{ name: "hpts", transform: "hpts/transformer", transformProgram: true }],
  };
  const dir = project({
    "tsconfig.json": JSON.stringify({ compilerOptions }),
    ...Object.fromEntries(examples.map(({ file, source }) => [file, source])),
  });

  test("build with no diagnostic", () => {
    expect(outputOf(run(process.execPath, [path.join(ROOT, "node_modules/ts-patch/bin/tspc.js")], { cwd: dir }))).toBe(
      "",
    );
  });

  test.each(examples.filter(({ marks }) => marks.file === undefined))(
    "$title runs",
    ({ file, source, marks, output }) => {
      const program = path.join(dir, file.replace(/\.ts$/, ".js")),
        cwd = path.dirname(program);
      const counts = marks.processes === undefined ? ["1", "3"] : [marks.processes];
      // An application starts its own team.
      const results = source.includes('"hpts/team"')
        ? [run(process.execPath, [program], { cwd })]
        : counts.map(count => hpts(["run", "-n", count, program], { cwd }));
      for (const result of results)
        expect(result).toEqual({ status: 0, stderr: "", stdout: output ?? expect.any(String) });
    },
  );
});

test("links lead to files that the package ships", () => {
  const targets = pages.flatMap(page =>
    [...read(page).matchAll(/\]\((?!https?:)([^)#\s]+)[^)\s]*\)/g)].map(([, target]) =>
      path.join(path.dirname(page), target),
    ),
  );
  const shipped = [...JSON.parse(read("package.json")).files, "README.md", "LICENSE"];
  const isShipped = target => shipped.includes(target.split(path.sep)[0]) && fs.existsSync(path.join(ROOT, target));
  expect(targets.filter(target => !isShipped(target))).toEqual([]);
});

test("docs/errors.md is current; `npm run docs:errors` renews it", () => {
  const generated = run(
    process.execPath,
    [path.join(ROOT, "node_modules/tsx/dist/cli.mjs"), "scripts/error-docs.ts", "--print"],
    { cwd: ROOT },
  );
  expect(read("docs/errors.md")).toBe(outputOf(generated));
});
