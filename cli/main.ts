#!/usr/bin/env node
import { version } from "../package.json";
import { commandErrors } from "./errors/commands";
import { callCompiler } from "./call-compiler";
import { HELP } from "./help";
import { reportFailure } from "./report-failure";
import { run } from "./run";

const asksForHelp = (word: string | undefined): boolean => word === "--help" || word === "-h";

async function main([command, ...args]: string[]): Promise<void> {
  // What follows the program in `hpts run` is the program's own.
  if (asksForHelp(command) || (command === "run" ? args.slice(0, 1) : args).some(asksForHelp)) command = "help";
  if (process.versions.bun !== undefined) throw commandErrors.UNSUPPORTED_RUNTIME({});
  switch (command) {
    case "run":
      return run(args);
    case "init":
    case "check":
    case "build":
    case "explain":
      return void callCompiler([command, ...args], "inherit");
    case "--version":
    case "-v":
      return console.log(version);
    case "help":
    case undefined:
      return console.log(HELP);
    default:
      throw commandErrors.BAD_COMMAND({
        problem: `There is no ${command.startsWith("-") ? "option" : "command"} ${command}`,
      });
  }
}

main(process.argv.slice(2)).catch(reportFailure);
