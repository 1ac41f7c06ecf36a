// Not public: lets bench/tools/scaling.mjs stand in for one process of a run of any size.
export { joinWorld } from "../model/grid";
