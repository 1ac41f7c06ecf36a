// What a pool's threads start with: loading the runtime joins the run. As `hpts/worker`, it is for bundlers' plugins.
import "../node/install";

export { serve } from "../team/node/serve";
