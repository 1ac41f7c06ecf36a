import hpts from "hpts/vite";

// With a relative base and the service worker, the built site runs from any folder of a static host.
export default {
  base: "./",
  plugins: [hpts({ isolate: true })],
  build: { outDir: "../build/demo", emptyOutDir: true },
};
