// `node --import hpts/register app.ts`
import { register } from "node:module";
import { pathToFileURL } from "node:url";

process.setSourceMapsEnabled(true);
register("./loader.js", pathToFileURL(__filename));
