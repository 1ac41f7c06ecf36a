import { catalogue } from "./catalogue";

/** Apart from the model's errors, as a page that only starts a team needs this one. */
export const argumentErrors = catalogue({
  BAD_ARGUMENT: ["{what} is {value}.", "Pass {expected}."],
});
