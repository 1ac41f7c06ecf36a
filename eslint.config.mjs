import js from "@eslint/js";
import globals from "globals";
import typescript from "typescript-eslint";

export default [
  { ignores: ["dist/", "**/build/"] },
  js.configs.recommended,
  ...typescript.configs.recommended,
  { languageOptions: { globals: { ...globals.node, ...globals.jest } } },
  { files: ["**/*.js", "**/*.cjs"], rules: { "@typescript-eslint/no-require-imports": "off" } },
  {
    files: ["{runtime,kernel,transformer,cli,scripts}/**/*.ts"],
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "one-var": ["error", { initialized: "never" }],
    },
  },
  // `any` is how a declaration says "not known until run time".
  { files: ["types/*.d.ts"], rules: { "@typescript-eslint/no-explicit-any": "off" } },
  {
    files: ["runtime/**/*.ts"],
    rules: {
      "no-restricted-imports": ["error", { patterns: ["typescript", "ts-morph", "watr", "**/transformer/**"] }],
    },
  },
  {
    files: ["runtime/{model,collectives,memory,compiled}/**/*.ts"],
    rules: {
      "no-restricted-imports": [
        "error",
        { patterns: ["node:*", "**/node/**", "typescript", "ts-morph", "watr", "**/transformer/**"] },
      ],
    },
  },
];
