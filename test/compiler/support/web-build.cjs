// Preloaded, this gives a program on Node the build that browsers get, with its short names and its own assembler.
for (const entry of ["index", "compiled"]) {
  const id = require.resolve(`../../../dist/${entry}.js`);
  require.cache[id] = { id, loaded: true, exports: require(`../../../dist/web/runtime/entries/${entry}.js`) };
}
require("../../../dist/web/runtime/host.js").host.setting = name => process.env[name];
