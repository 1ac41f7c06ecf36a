// Whether a project's files would break as ES modules.
import fs from "node:fs";
import path from "node:path";

const USES_COMMON_JS = /(?<![.\w])(?:require\(|module\.exports\b|exports\.\w+ *=|__dirname\b|__filename\b)/;
const LACKS_EXTENSION = /\b(?:from|import)[\s(]*["']\.\.?(?:\/(?:[^"']*\/)?[^"'./]*)?["']/;

/** The first file that needs CommonJS. */
export function findCommonJs(folder = "."): string | undefined {
  for (const entry of fs.readdirSync(folder, { withFileTypes: true })) {
    const file = path.join(folder, entry.name);
    if (entry.isDirectory()) {
      const isApart = /^(?:\.|node_modules$)/.test(entry.name) || fs.existsSync(path.join(file, "package.json"));
      const found = isApart ? undefined : findCommonJs(file);
      if (found !== undefined) return found;
    } else if (entry.isFile() && /\.[jt]sx?$/.test(file)) {
      const text = fs.readFileSync(file, "utf8");
      const isModule = /\bimport\.meta\b/.test(text);
      if (!isModule && (USES_COMMON_JS.test(text) || LACKS_EXTENSION.test(text))) return file;
    }
  }
  return undefined;
}
