// The last steps for each module, once it is JavaScript.
import { transform } from "esbuild";
import ts from "typescript";

const BARE_IMPORT = /^import "(.*)";\n/gm;
/** Bundlers know this of the standard classes, and some would leave the comment in a page. */
const NEEDLESS_HINT = /\/\* @__PURE__ \*\/ (?=new (?:Weak)?(?:Map|Set)\b)/g;

/** `"kind" in node` */
const KEY_TESTED = /"\w+" in /g;

const needsOwnScope = node =>
  node.kind === ts.SyntaxKind.ThisKeyword || node.text === "arguments" || Boolean(ts.forEachChild(node, needsOwnScope));

/** `function f(a) {…}` → `const f = (a) => {…}`, at the top. One way of writing functions compresses better than two. */
function withArrows(text) {
  const file = ts.createSourceFile("module.js", text, ts.ScriptTarget.Latest);
  const imports = [];
  const arrows = [];
  const others = [];
  for (const statement of file.statements) {
    const { name, parameters, body, modifiers, asteriskToken } = statement;
    if (ts.isFunctionDeclaration(statement) && !modifiers && !asteriskToken && !needsOwnScope(statement))
      arrows.push(`const ${name.text} = (${parameters.map(each => each.getText(file))}) => ${body.getText(file)};`);
    else (ts.isImportDeclaration(statement) ? imports : others).push(statement.getText(file));
  }
  return [...imports, ...arrows, ...others].join("\n");
}

/** `shortNames` are those of its properties. `hasEffects` tells of a specifier whether that module must run. */
export async function finish(text, shortNames, hasEffects) {
  const words = new Set(text.match(/\w+/g));
  const mangleCache = Object.fromEntries(Object.entries(shortNames).filter(([name]) => words.has(name)));
  const mangleProps = new RegExp(`^(?:${Object.keys(mangleCache).join("|")})$`);
  const { code } = await transform(withArrows(text).replace(KEY_TESTED, "/* @__KEY__ */ $&"), {
    mangleProps,
    mangleCache,
    minifySyntax: true,
    target: "es2022",
  });
  // Folding leaves imports of nothing, of which bundlers warn.
  return code
    .replace(BARE_IMPORT, (line, specifier) => (hasEffects(specifier) ? line : ""))
    .replace(NEEDLESS_HINT, "")
    .replaceAll("/* @__KEY__ */ ", "");
}
