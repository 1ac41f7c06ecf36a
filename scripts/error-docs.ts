// Writes docs/errors.md from the catalogues in runtime/errors/; with --print, prints it instead.
import fs from "node:fs";
import path from "node:path";
import type { Template } from "../runtime/errors/catalogue";

type Catalogue = Record<string, { template: Template }>;

const ROOT = path.join(__dirname, "..");
const FOLDER = path.join(ROOT, "runtime/errors");

/** The sections' order and headings, by file. A catalogue that is not listed comes last, under its file's name. */
const HEADINGS: Record<string, string> = {
  model: "Groups, ranges, control and arrays",
  collectives: "Collectives",
  run: "Runs and processes",
  io: "Files",
  team: "Teams",
  commands: "The command line and the build",
};

const INTRODUCTION = `<!-- Generated from runtime/errors/ by \`npm run docs:errors\`. -->
# Errors

Everything hpts throws is an \`HptsError\`. Its \`code\` is stable between versions, and its message gives the cause and the fix.
In the messages below, a word in *italics* stands for the value involved. An error that no code catches ends the whole run with a
non-zero status.`;

/** `Use {limit} | *.` → `Use *limit* \| \*.` */
function cell(text: string): string {
  const plain = (part: string): string =>
    part
      .replace(/[*<]/g, "\\$&")
      .replace(/\{(\w+)\}(?=\{|\w)/g, "{$1} ")
      .replace(/\{(\w+)\}/g, "*$1*");
  return text
    .split(/(`[^`]*`)/)
    .map((part, k) => (k % 2 === 1 ? part : plain(part)))
    .join("")
    .replace(/\|/g, "\\|")
    .replace(/\s+/g, " ")
    .trim();
}

const isCatalogue = (value: unknown): value is Catalogue =>
  typeof value === "object" && value !== null && Object.values(value).every(entry => Array.isArray(entry?.template));

async function section(file: string): Promise<string[]> {
  const catalogues = Object.values(await import(path.join(FOLDER, `${file}.ts`))).filter(isCatalogue);
  const rows = catalogues
    .flatMap(Object.entries)
    .map(([name, { template }]) => `| \`HPTS_${name}\` | ${template.map(cell).join(" | ")} |`);
  return rows.length === 0
    ? []
    : [[`## ${HEADINGS[file] ?? file}`, "", "| Code | Cause | Fix |", "|---|---|---|", ...rows.sort()].join("\n")];
}

async function main(): Promise<void> {
  const files = new Set([...Object.keys(HEADINGS), ...fs.readdirSync(FOLDER).map(file => path.basename(file, ".ts"))]);
  const page = `${[INTRODUCTION, ...(await Promise.all([...files].map(section))).flat()].join("\n\n")}\n`;
  if (process.argv.includes("--print")) process.stdout.write(page);
  else fs.writeFileSync(path.join(ROOT, "docs/errors.md"), page);
}

void main();
