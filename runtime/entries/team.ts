// The package `hpts/team`. Its declarations are in types/team.d.ts.
import "../node/install";
import { joinTeam } from "../team/node/serve";

export { bundledModule } from "../team/bundled";
export { reportProgress } from "../team/current";
export { draw } from "../team/frames/draw";
export { Team } from "../team/node/team";

joinTeam();
