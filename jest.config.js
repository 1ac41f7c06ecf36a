module.exports = {
  testMatch: ["<rootDir>/test/**/*.test.ts"],
  // watr is an ES module.
  transform: { "\\.ts$|watr/.*\\.js$": "<rootDir>/test/support/transpile.js" },
  transformIgnorePatterns: ["node_modules/(?!watr/)"],
  globalSetup: "<rootDir>/test/support/scratch.js",
  testSequencer: "<rootDir>/test/support/sequencer.js",
  testTimeout: 180_000,
  maxWorkers: 2,
};
