import { statSync } from "node:fs";

const isFile = (file: string): boolean => statSync(file, { throwIfNoEntry: false })?.isFile() === true;

/** The file that TypeScript takes a path to mean: "solver.js" or "solver" may be solver.ts. */
export function sourceAt(path: string): string | undefined {
  const stem = path.replace(/\.jsx?$/, "");
  return [path, path.replace(/\.([cm])js$/, ".$1ts"), `${stem}.ts`, `${stem}.tsx`, `${path}/index.ts`].find(file => {
    try {
      return isFile(file);
    } catch {
      return false; // A part of the path is not a folder.
    }
  });
}
