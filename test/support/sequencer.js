// jest's order of test files. A clean clone has no timings, so jest starts the largest files first, and a short file
// that runs for minutes would be left to finish on one core.
const { default: Sequencer } = require("@jest/test-sequencer");

const LONGEST = ["compiler/fuzz", "tools/tools", "package", "collectives/properties", "chain/random-chains"];

const isLong = test => LONGEST.some(name => test.path.endsWith(`/test/${name}.test.ts`));

module.exports = class extends Sequencer {
  sort(tests) {
    return super.sort(tests).sort((a, b) => isLong(b) - isLong(a));
  }
};
