// Preloaded, this gives Node the compiler of loops that browsers get, which has an assembler of its own.
const id = require.resolve("../../../dist/kernel.js");
require.cache[id] = { id, loaded: true, exports: require("../../../dist/web/kernel/compile.js") };
