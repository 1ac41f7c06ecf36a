// An application for Node or for a page. It prints one line of JSON.
import { Team } from "hpts/team";
import { mean } from "./stencil.js";

async function main(): Promise<void> {
  await using team = await Team.start<typeof import("./solver.js")>(new URL("./solver.js", import.meta.url), {
    processes: 2,
  });
  const error = await team.call("fail").catch(thrown => thrown);
  const { cause } = error;
  const failure = [error.name, error.process, cause.name, cause.status, cause.cause];
  const place = /\w+\.ts:\d+/.exec(error.stack.split("\n")[1])?.[0];
  console.log(JSON.stringify({ ...(await team.call("relax", 40, 5)), mean: mean(1, 2, 3, 6), failure, place }));
}

void main();
