// Writes docs/errors.md from the catalogues; with --print, prints it instead.
import fs from "node:fs";
import path from "node:path";
import type { Template } from "../runtime/errors/catalogue";

type Catalogue = Record<string, { template: Template }>;

const ROOT = path.join(__dirname, "..");

/** The sections, with the files of their catalogues. */
const SECTIONS: Record<string, string[]> = {
  "Groups, ranges, control and arrays": ["runtime/errors/arguments.ts", "runtime/errors/model.ts"],
  "Collectives": ["runtime/errors/collectives.ts"],
  "Runs and processes": ["runtime/errors/run.ts"],
  "Files": ["runtime/errors/io.ts"],
  "Teams": ["runtime/errors/team.ts"],
  "The command line and the build": ["cli/errors/commands.ts", "cli/errors/init.ts", "transformer/errors.ts"],
};

const INTRODUCTION = `<!-- Generated from the catalogues of errors by \`npm run docs:errors\`. -->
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

async function section([heading, files]: [string, string[]]): Promise<string> {
  const modules: object[] = await Promise.all(files.map(file => import(path.join(ROOT, file))));
  const rows = modules
    .flatMap(Object.values)
    .filter(isCatalogue)
    .flatMap(Object.entries)
    .map(([name, { template }]) => `| \`HPTS_${name}\` | ${template.map(cell).join(" | ")} |`);
  return [`## ${heading}`, "", "| Code | Cause | Fix |", "|---|---|---|", ...rows.sort()].join("\n");
}

async function main(): Promise<void> {
  const page = `${[INTRODUCTION, ...(await Promise.all(Object.entries(SECTIONS).map(section)))].join("\n\n")}\n`;
  if (process.argv.includes("--print")) process.stdout.write(page);
  else fs.writeFileSync(path.join(ROOT, "docs/errors.md"), page);
}

void main();
