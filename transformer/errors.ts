import { catalogue } from "../runtime/errors/catalogue";

/** Errors of setting up the compiler plugin. */
export const pluginErrors = catalogue({
  BAD_PLUGIN_ENTRY: [
    "hpts/transformer was loaded as a source transformer.",
    'Add "transformProgram": true to its entry under "plugins" in tsconfig.json.',
  ],
});
