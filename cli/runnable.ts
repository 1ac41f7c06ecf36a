import { realpathSync } from "node:fs";
import { findCached } from "./cache/lookup";
import { callCompiler } from "./call-compiler";

export const isTypeScript = (file: string): boolean => /\.(?:[cm]?ts|tsx)$/.test(file) && !/\.d\.[cm]?ts$/.test(file);

/** The JavaScript file to run for `program`: itself, or what it compiles to. */
export function runnable(program: string, transform: boolean): string {
  if (!isTypeScript(program)) return program;
  const source = realpathSync(program);
  return findCached({ source, transform }) ?? callCompiler(["prepare", source, String(transform)], "pipe");
}
