#!/usr/bin/env node
import { HptsError } from "../runtime/errors/catalogue";
import { runErrors } from "../runtime/errors/run";
import { run } from "./run";

async function main([command, ...args]: string[]): Promise<void> {
  if (command !== "run") throw runErrors.BAD_RUN_OPTION({ problem: `There is no command "${command ?? ""}"` });
  await run(args);
}

main(process.argv.slice(2)).catch((error: unknown) => {
  console.error(error instanceof HptsError ? `hpts: ${error.message}` : error);
  process.exitCode = 2;
});
