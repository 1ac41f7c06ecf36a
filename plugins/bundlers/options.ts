import { readFileSync } from "node:fs";
import path from "node:path";
import { badArgument, checkOptions } from "../../runtime/model/arguments";

export interface Options {
  readonly isolate?: boolean;
}

export function checkPluginOptions(options: Options = {}): Options {
  checkOptions("hpts()", options, ["isolate"]);
  if (options.isolate !== undefined && typeof options.isolate !== "boolean")
    throw badArgument("The isolate option", options.isolate, "true or false");
  return options;
}

/** A service worker governs only its own folder, so this goes at the top of the output. */
export const ISOLATOR = "hpts-isolate.js";

export const isolatorAsset = (): { type: "asset"; fileName: string; source: string } => ({
  type: "asset",
  fileName: ISOLATOR,
  source: readFileSync(path.join(__dirname, "isolate.js"), "utf8"),
});
