// `npm run test:quick`: a look at every part, without what installs packages, starts MPI or compiles many programs.
const QUICK = [
  "model/arithmetic",
  "collectives/print",
  "compiler/{passes,compatibility}",
  "diagnostics/*",
  "io/{csv,failures,png}",
  "run/diagnose",
];

module.exports = {
  ...require("./jest.config.js"),
  testMatch: QUICK.map(name => `<rootDir>/test/${name}.test.ts`),
};
