// Makes a fresh clone ready: installs the dependencies if they are missing, then builds.
import { execSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";

const root = path.join(import.meta.dirname, "..");
if (fs.existsSync(path.join(root, "node_modules/esbuild"))) {
  await import("./build.mjs");
} else {
  console.error("Installing the dependencies…");
  execSync("npm ci --include=dev", { cwd: root, stdio: "inherit" });
}
