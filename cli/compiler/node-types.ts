// Node's declarations, or a stand-in for them, so that a program builds before @types/node is installed.
import type ts from "typescript";
import { PACKAGE_ROOT, compiler } from "./typescript";

export const NODE_STAND_IN = `${PACKAGE_ROOT.replaceAll("\\", "/")}/node-globals.d.ts`;

/** For `createHost`. The browser's declarations have `console`, `URL`, timers and the like. */
export const STAND_IN_FILES = {
  [NODE_STAND_IN]: `/// <reference lib="dom" />
    declare var process: any, Buffer: any, require: any, module: any, __dirname: string, __filename: string;
    interface ImportMeta { dirname: string; filename: string }
    declare module "node:*";`,
};

export const findNodeTypes = (
  importer: string,
  options: ts.CompilerOptions,
  host: ts.CompilerHost,
): string | undefined =>
  compiler().resolveTypeReferenceDirective("node", importer, options, host).resolvedTypeReferenceDirective
    ?.resolvedFileName;
