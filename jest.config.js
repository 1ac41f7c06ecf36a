module.exports = {
  testMatch: ["<rootDir>/test/**/*.test.ts"],
  transform: { "\\.ts$": "<rootDir>/test/support/transpile.js" },
  globalSetup: "<rootDir>/test/support/scratch.js",
  testTimeout: 180_000,
  maxWorkers: 2,
};
