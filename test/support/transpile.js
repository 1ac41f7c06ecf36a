// jest's transform: strips types with the same tool as the build.
const { transformSync } = require("esbuild");

exports.process = (source, sourcefile) =>
  transformSync(source, {
    loader: "ts",
    format: "cjs",
    target: "node20",
    sourcemap: "inline",
    sourcefile,
    tsconfigRaw: { compilerOptions: { useDefineForClassFields: false } },
  });
