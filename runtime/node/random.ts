// `fillRandom`, timed when the run is being profiled.
import { fillRandom as untimed } from "../random/fill";
import { profiled } from "./profiled";

export const { fillRandom } = profiled({ fillRandom: untimed });
