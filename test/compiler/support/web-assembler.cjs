// Preloaded, this gives Node's compiler of loops the assembler that browsers get.
const Module = require("node:module");
const { default: assemble } = require("../../../dist/web/runtime/web/assemble.js");

const load = Module._load;
Module._load = (name, ...rest) =>
  name === "watr/compile" ? { __esModule: true, default: assemble } : load(name, ...rest);
