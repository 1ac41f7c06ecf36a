// `hpts/transformer`, for tspc and ts-jest.
import type ts from "typescript";
import { pluginErrors } from "../errors";
import { attachPlugin } from "./attach";
import { extendVersions } from "./versions";

function transformProgram(
  program: ts.Program,
  _host: unknown,
  _config: unknown,
  extras?: { ts: typeof ts },
): ts.Program {
  // ts-patch gives a source transformer one argument fewer.
  if (extras === undefined) throw pluginErrors.BAD_PLUGIN_ENTRY({});
  extendVersions(extras.ts, program);
  return attachPlugin(extras.ts, program);
}

module.exports = transformProgram;
