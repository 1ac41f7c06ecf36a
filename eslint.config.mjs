import js from "@eslint/js";
import globals from "globals";
import typescript from "typescript-eslint";
import { layers } from "./scripts/layers.mjs";

const SOURCE = "{runtime,kernel,transformer,cli,plugins,scripts}/**/*.ts";
const COMPILERS = ["typescript", "ts-morph"];
const forbid = (...patterns) => ({ "no-restricted-imports": ["error", { patterns }] });

export default [
  { ignores: ["dist/", "**/build/"] },
  js.configs.recommended,
  ...typescript.configs.recommended,
  { languageOptions: { globals: { ...globals.node, ...globals.jest } } },
  { files: ["**/*.js", "**/*.cjs"], rules: { "@typescript-eslint/no-require-imports": "off" } },
  {
    files: [SOURCE],
    plugins: { hpts: { rules: { layers } } },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "one-var": ["error", { initialized: "never" }],
      "hpts/layers": "error",
    },
  },
  // `any` is how a declaration says "not known until run time".
  { files: ["types/*.d.ts"], rules: { "@typescript-eslint/no-explicit-any": "off" } },
  { files: ["runtime/**/*.ts"], rules: forbid(...COMPILERS, "watr") },
  { files: ["runtime/{model,collectives,memory,compiled,web}/**/*.ts"], rules: forbid(...COMPILERS, "watr", "node:*") },
  { files: ["kernel/**/*.ts"], rules: forbid(...COMPILERS, "node:*") },
];
