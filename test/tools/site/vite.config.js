import path from "node:path";
import hpts from "hpts/vite";

export default {
  base: "./",
  plugins: [hpts({ isolate: true })],
  resolve: { alias: { "node:util": path.resolve("util.js") } },
  define: { "process.env.PROPERTY_SEED": "3", "process.env.PROPERTY_EFFORT": "0.15" },
  build: { sourcemap: true },
};
