import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { compile } from "watr";

export const root = path.join(import.meta.dirname, "../..");
export const dist = path.join(root, "dist");

/** Cached kernels are of no use to a build whose compiler, or whose way of calling them, differs. */
function hashOf(folders) {
  const files = folders.flatMap(folder =>
    fs.readdirSync(path.join(root, folder), { recursive: true }).map(file => path.join(root, folder, file)),
  );
  const sources = files.filter(file => file.endsWith(".ts")).sort();
  return sources
    .reduce((hash, file) => hash.update(fs.readFileSync(file)), createHash("sha256"))
    .digest("hex")
    .slice(0, 12);
}

export const common = {
  absWorkingDir: root,
  bundle: true,
  platform: "node",
  target: "node20",
  packages: "external",
  logLevel: "warning",
  // Every thread reads and parses a bundle. Without comments it is also ASCII, which Node reads several times as fast.
  minifyWhitespace: true,
  lineLimit: 160,
  external: ["./kernel.js", "./native.js"],
  define: { BUILD_ID: JSON.stringify(hashOf(["kernel", "runtime/compiled", "runtime/random"])) },
};

const assembled = new Map();

export function assemble(file) {
  if (!assembled.has(file)) assembled.set(file, compile(fs.readFileSync(file, "utf8")));
  return assembled.get(file);
}

/** `import bytes from "./kernel.wat"` gives the assembled module. */
export const assembleWat = {
  name: "wat",
  setup(bundler) {
    bundler.onLoad({ filter: /\.wat$/ }, file => ({ contents: assemble(file.path), loader: "binary" }));
  },
};

export function writeDist(file, text) {
  fs.mkdirSync(path.dirname(path.join(dist, file)), { recursive: true });
  fs.writeFileSync(path.join(dist, file), text);
}
