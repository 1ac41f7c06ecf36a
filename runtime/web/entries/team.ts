// `hpts/team` in a browser. It installs nothing, so that a page takes in only the `Team`, and a worker only the rest.
import "../symbols";

export { bundledModule } from "../../team/bundled";
export { reportProgress } from "../../team/current";
export { draw } from "../../team/frames/draw";
export { Team } from "../team";
