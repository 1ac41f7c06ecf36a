// What a pool's threads start with: loading the runtime joins the run.
import "../node/install";

export {};
