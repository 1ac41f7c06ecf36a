// `hpts/compiled`: what rewritten loops call.
import "../node/install";

export { closeChain, openChain, pauseChain, resumeChain } from "../chain/time-loops";
export { recycle } from "../collectives/spares";
export { nest } from "../compiled/nest";
export { shortcuts } from "../compiled/shortcut";
export { singleton } from "../compiled/steps";
export { field, peek } from "../compiled/traits";
export { checkedFunction, checkedMethod, meets } from "../compiled/vouched-calls";
export { arrayScope } from "../model/array-scope";
export { checkFinished } from "../model/control";
export { checkShift } from "../model/location";
export { observers } from "../observe/observer";
export { enterTimeLoop } from "../node/time-loops";
export { turnLimits } from "../turns/time-loop";
