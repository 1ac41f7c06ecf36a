// `hpts/compiled`: what rewritten loops call.
import "../node/install";

export { nest, singleton } from "../compiled/nest";
export { field } from "../compiled/refusal";
export { checkShift } from "../model/location";
export { observers } from "../observe/observer";
