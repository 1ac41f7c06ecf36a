// The package `hpts/team`. Its declarations are in types/team.d.ts.
import "../node/install";
import { serveTeam } from "../team/member";

export { reportProgress } from "../team/member";
export { Team } from "../team/team";

serveTeam();
