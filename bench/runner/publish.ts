// Keeps the last run's results, and puts them into the docs on request.
import fs from "node:fs";
import path from "node:path";
import { chart } from "./chart";
import { BUILD, BenchError, ROOT } from "./commands";
import { merge } from "./results";
import type { Results } from "./results";
import { tables } from "./tables";

const LAST_RUN = path.join(BUILD, "results.json");
const PUBLISHED = path.join(ROOT, "bench/results.json");
const PAGE = path.join(ROOT, "docs/performance.md");
const CHART = "images/performance.svg";
const GENERATED = /(?<=<!-- results -->\n)[^]*(?=<!-- end of results -->)/;

const read = (file: string): Results | undefined =>
  fs.existsSync(file) ? JSON.parse(fs.readFileSync(file, "utf8")) : undefined;

/** One measurement a line. */
const write = (file: string, results: Results): void =>
  fs.writeFileSync(file, `${JSON.stringify(results).replace(/\{"suite"|"overheads"/g, "\n$&")}\n`);

export const saveLastRun = (results: Results): void => write(LAST_RUN, results);

export function publishLastRun(): void {
  const last = read(LAST_RUN);
  if (last === undefined) throw new BenchError("There are no results yet. Run `npm run bench` first.");
  const page = fs.readFileSync(PAGE, "utf8");
  if (!GENERATED.test(page))
    throw new BenchError(
      "docs/performance.md has lost its <!-- results --> and <!-- end of results --> lines. Restore them.",
    );
  const results = merge(read(PUBLISHED), last),
    picture = path.join(ROOT, "docs", CHART);
  write(PUBLISHED, results);
  fs.mkdirSync(path.dirname(picture), { recursive: true });
  fs.writeFileSync(picture, chart(results));
  fs.writeFileSync(
    PAGE,
    page.replace(GENERATED, () => `\n![Each kernel's time relative to C](${CHART})\n\n${tables(results)}\n\n`),
  );
  console.log(`Wrote docs/performance.md, docs/${CHART} and bench/results.json.`);
}
