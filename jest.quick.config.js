// `npm run test:quick`: a look at every part, without what installs packages, starts MPI or compiles many programs.
module.exports = {
  ...require("./jest.config.js"),
  testMatch: ["model/*"].map(name => `<rootDir>/test/${name}.test.ts`),
};
