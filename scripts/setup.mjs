// Makes a fresh clone ready: installs the dependencies if they are missing, then builds, unless no source has changed.
import { execSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";

const root = path.join(import.meta.dirname, "..");
const FOLDERS = ["cli", "kernel", "plugins", "runtime", "scripts", "transformer", "types"];
const SOURCES = [...FOLDERS, "package.json", "package-lock.json", "tsconfig.json"];
/** The time of the sources in the last build that this script made. Any other build removes it. */
const STAMP = path.join(root, "dist/.built");

/** A folder changes when a file is removed from it. */
function changedAt(file) {
  const status = fs.statSync(file);
  const inner = status.isDirectory() ? fs.readdirSync(file).map(name => changedAt(path.join(file, name))) : [];
  return Math.max(status.ctimeMs, ...inner);
}

const version = String(Math.max(...SOURCES.map(name => changedAt(path.join(root, name)))));
if (!fs.existsSync(path.join(root, "node_modules/esbuild"))) {
  console.error("Installing the dependencies…");
  execSync("npm ci --include=dev", { cwd: root, stdio: "inherit" });
} else if (!fs.existsSync(STAMP) || fs.readFileSync(STAMP, "utf8") !== version) {
  await import("./build.mjs");
}
fs.writeFileSync(STAMP, version);
