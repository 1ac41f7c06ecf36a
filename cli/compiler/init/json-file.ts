// Adds to JSON with comments by inserting text, so that all that was there stays as it was.
import type ts from "typescript";
import { initErrors } from "../../errors/init";
import { compiler } from "../typescript";

export type Path = readonly (string | number)[];
type Container = ts.ObjectLiteralExpression | ts.ArrayLiteralExpression;

export class JsonFile {
  private source!: ts.JsonSourceFile;
  private data: unknown;

  constructor(
    readonly file: string,
    public text: string,
  ) {
    // A file of comments alone counts as an empty object.
    if (compiler().parseJsonText(file, text).statements.length === 0)
      this.text = `${text}${/[^\n]$/.test(text) ? "\n" : ""}{}\n`;
    this.parse();
  }

  get(path: Path): unknown {
    return path.reduce((value, key) => (value as Record<string, unknown> | undefined)?.[key], this.data);
  }

  /** Sets a property that is missing, with any objects above it. */
  addProperty(path: Path, value: unknown): void {
    const parent = path.slice(0, -1);
    const ts = compiler();
    if (this.get(path) !== undefined) return;
    if (this.get(parent) === undefined) this.addProperty(parent, {});
    this.insert(
      this.containerAt(parent, ts.isObjectLiteralExpression, "an object"),
      `${JSON.stringify(path.at(-1))}: ${oneLine(value)}`,
    );
  }

  /** Sets a property of the outermost object, whether or not it is there. */
  setProperty(key: string, value: unknown): void {
    if (this.get([key]) === undefined) return this.addProperty([key], value);
    const node = this.nodeAt([key]);
    this.text = this.text.slice(0, node.getStart(this.source)) + oneLine(value) + this.text.slice(node.end);
    this.parse();
  }

  addElement(path: Path, value: unknown): void {
    this.insert(this.containerAt(path, compiler().isArrayLiteralExpression, "a list"), oneLine(value));
  }

  private parse(): void {
    const ts = compiler();
    const { config, error } = ts.parseConfigFileTextToJson(this.file, this.text);
    if (error !== undefined) {
      const line = this.text.slice(0, error.start).split("\n").length;
      throw initErrors.BAD_SETTINGS({
        file: this.file,
        problem: `line ${line}: ${ts.flattenDiagnosticMessageText(error.messageText, " ").replace(/\.$/, "")}`,
      });
    }
    this.data = config;
    this.source = ts.parseJsonText(this.file, this.text);
  }

  private nodeAt(path: Path): ts.Node {
    const ts = compiler();
    let node: ts.Node | undefined = this.source.statements[0].expression;
    for (const key of path) {
      if (node !== undefined && ts.isArrayLiteralExpression(node)) node = node.elements[key as number];
      else
        node = (
          (node as ts.ObjectLiteralExpression).properties.findLast(
            property => (property.name as ts.StringLiteral).text === key,
          ) as ts.PropertyAssignment
        ).initializer;
    }
    return node!;
  }

  private containerAt(path: Path, isWanted: (node: ts.Node) => node is Container, wanted: string): Container {
    const node = this.nodeAt(path);
    if (!isWanted(node))
      throw initErrors.BAD_SETTINGS({
        file: this.file,
        problem: `${path.join(".") || "its content"} is not ${wanted}`,
      });
    return node;
  }

  /** Puts `item` last: after the comments that end the container, and on a line of its own unless the others share one. */
  private insert(container: Container, item: string): void {
    const { text, source } = this;
    const items = "elements" in container ? container.elements : container.properties;
    const last = items.at(-1);
    const open = container.getStart(source);
    const close = container.end - 1;
    const end = text.slice(0, close).trimEnd().length;
    const newline = text.includes("\r\n") ? "\r\n" : "\n";
    const outer = this.indentAt(open);
    const multiline = text.slice(end, close).includes("\n");
    const indent =
      last !== undefined && text.slice(open, last.getStart(source)).includes("\n")
        ? this.indentAt(last.getStart(source))
        : outer + (/^[ \t]+(?=")/m.exec(text)?.[0] ?? "  ");
    const comma = last !== undefined && !items.hasTrailingComma ? "," : "";
    const commaAt = comma === "" ? end : last!.end;
    const inserted = multiline
      ? `${newline}${indent}${item}${items.hasTrailingComma ? "," : ""}`
      : last !== undefined
        ? ` ${item}`
        : `${newline}${indent}${item}${newline}${outer}`;
    this.text = text.slice(0, commaAt) + comma + text.slice(commaAt, end) + inserted + text.slice(end);
    this.parse();
  }

  private indentAt(position: number): string {
    return /^[ \t]*/.exec(this.text.slice(this.text.lastIndexOf("\n", position) + 1))![0];
  }
}

const oneLine = (value: unknown): string => JSON.stringify(value, null, 1).replace(/\n */g, " ");
