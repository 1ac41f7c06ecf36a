// Each file in passes/ has a loop, and its program before and after one pass. HPTS_UPDATE=1 writes them anew.
import fs from "node:fs";
import path from "node:path";
import { hpts } from "../support/programs";
import { build } from "./support/tiers";

const FOLDER = path.join(__dirname, "passes");
const PRELUDE = `import { BlockRange, Procs1, overall, zeros } from "hpts";
const x = new BlockRange(8, new Procs1().dim(0)), [n, p] = [40, 3].map(Number);
const a = zeros([x, n]), b = zeros([x, n]), m = zeros([n, n]), v = zeros([x]), cells = zeros([x, n, p]);`;

const fixtures = fs.readdirSync(FOLDER).map((file, position) => {
  const text = fs.readFileSync(path.join(FOLDER, file), "utf8");
  return {
    file,
    text,
    pass: path.basename(file, ".txt"),
    source: text.split("\n\n")[0].trim(),
    line: PRELUDE.split("\n").length + position + 1,
  };
});

let dumps: { line: number; pass: string; text: string }[];
beforeAll(() => {
  const dir = build([PRELUDE, ...fixtures.map(({ source }) => source.replaceAll("\n", " "))].join("\n"));
  const { stderr } = hpts(["run", "-n", "1", "main.js"], { cwd: dir, env: { HPTS_DUMP: "1" } });
  dumps = [...stderr.matchAll(/^== main\.ts:(\d+), dense, after (\w+)\n([^]*?)(?=^==|(?![^]))/gm)].map(
    ([, line, pass, text]) => ({ line: Number(line), pass, text }),
  );
});

test.each(fixtures)("$pass", ({ file, text, pass, source, line }) => {
  const own = dumps.filter(dump => dump.line === line);
  const position = own.findIndex((dump, k) => dump.pass === pass && dump.text !== own[k - 1]?.text);
  expect(position).toBeGreaterThan(0);
  const actual = `${source}\n\n-- before\n${own[position - 1].text}\n-- after\n${own[position].text}`;
  if (process.env.HPTS_UPDATE) fs.writeFileSync(path.join(FOLDER, file), actual);
  else expect(actual).toBe(text);
});

test("every pass has a fixture", () => {
  expect(fixtures.map(({ pass }) => pass).sort()).toEqual(
    [...new Set(dumps.map(({ pass }) => pass))].filter(pass => pass !== "specialise").sort(),
  );
});
