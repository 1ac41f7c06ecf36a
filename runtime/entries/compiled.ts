// `hpts/compiled`: what rewritten loops call.
import "../node/install";

export { small } from "../compiled/level-frame";
export { nest, singleton } from "../compiled/nest";
export { field } from "../compiled/refusal";
export { checkShift } from "../model/location";
export { observers } from "../profile/observer";
