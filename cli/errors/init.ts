import { catalogue } from "../../runtime/errors/catalogue";

/** Errors of `hpts init`. */
export const initErrors = catalogue({
  BAD_SETTINGS: ["{file} cannot be extended: {problem}.", "Mend it and run hpts init again; nothing was changed."],
  INIT_FAILED: ["{file} cannot be set up: {problem}.", "Run hpts init in a folder that you can read and write."],
});
