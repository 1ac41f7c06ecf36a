import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { loadAddon } from "../../runtime/koffi";

const requireFrom = (file: string) => process.getBuiltinModule("node:module").createRequire(file);
const hasMusl = fs.existsSync("/lib") && fs.readdirSync("/lib").some(name => name.startsWith("ld-musl-"));

(process.platform === "linux" && !hasMusl ? test : test.skip)("the addon is the one that koffi itself loads", () => {
  const require = requireFrom(__filename);
  expect(loadAddon(require)).toBe(require("koffi").default);
});

test.each([
  ["is installed in another way", undefined],
  ["is of another major version", "4.0.0"],
])("koffi is left to load itself if it %s", (_, version) => {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "hpts-koffi-"));
  fs.mkdirSync(path.join(folder, "node_modules/koffi"), { recursive: true });
  const stock = requireFrom(path.join(folder, "app.js"));
  expect(loadAddon(version === undefined ? stock : Object.assign(() => ({ version }), stock))).toBeUndefined();
  fs.rmSync(folder, { recursive: true });
});
