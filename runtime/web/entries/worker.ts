// `hpts/worker` in a browser.
import "../install";

export { serve } from "../serve";
