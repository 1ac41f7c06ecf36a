// jest's global set-up: one temporary folder per run, for what test files share.
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");

module.exports = () => {
  const scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "hpts-tests-")));
  process.env.HPTS_TEST_SCRATCH = scratch;
  process.env.HPTS_CACHE_DIR = path.join(scratch, "cache");
  // Tests of the native tier ask for it. Elsewhere it would run a C compiler for every loop.
  process.env.HPTS_TIER ??= "simd";
  // Node takes four times as long to start when it reads these certificates, and only npm needs them.
  if (process.env.NODE_EXTRA_CA_CERTS) process.env.HPTS_TEST_CA_CERTS = process.env.NODE_EXTRA_CA_CERTS;
  delete process.env.NODE_EXTRA_CA_CERTS;
  process.once("exit", () => fs.rmSync(scratch, { recursive: true, force: true }));
};
