// Gives the tests the ways to start each team.
import { Team as Crew } from "hpts/team";

const oracles = new URL("./oracles.js", import.meta.url);

Object.assign(globalThis, {
  startScenes: options => Crew.start(new URL("scenes.ts", import.meta.url), options),
  startOracles: options => Crew.start(oracles, options),
  startUnbundled: () => Crew.start("scenes.js"),
});
