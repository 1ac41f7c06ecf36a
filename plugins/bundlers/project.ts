// A TypeScript program that follows a bundler's files as they are edited. Loops reach into other files, so it must be whole.
import type ts from "typescript";
import { configOf, optionsOf } from "../../cli/compiler/script";
import { compiler, createHost } from "../../cli/compiler/typescript";
import { attachPlugin } from "../../transformer/hosts/attach";

export class Project {
  /** Files that the bundler has asked for, and that the tsconfig.json did not lead to. */
  private readonly added = new Set<string>();
  /** Texts that an earlier plugin has changed. */
  private readonly given = new Map<string, string>();
  private readonly parsed = new Map<string, ts.SourceFile>();
  private options: ts.CompilerOptions = {};
  private current: ts.Program | undefined;
  private isSuspect = true;

  /** The options are those that apply to `first`. */
  constructor(private readonly first: string) {
    this.added.add(first);
  }

  /** The same object for as long as nothing that it was made from has changed. */
  get program(): ts.Program {
    if (this.isSuspect) this.load();
    this.isSuspect = false;
    return this.current!;
  }

  /** Any file may have changed. */
  suspect(): void {
    this.isSuspect = true;
    this.given.clear();
  }

  /** `text` is what the bundler has for the file, if it has read it. */
  include(file: string, text?: string): void {
    const known = this.program.getSourceFile(file);
    // The compiler reads files without their byte-order marks.
    const own = text?.replace(/^\uFEFF/, "");
    if (known !== undefined && (own === undefined || own === known.text)) return;
    if (known === undefined) this.added.add(file);
    if (own !== undefined) this.given.set(file, own);
    this.isSuspect = true;
  }

  private load(): void {
    const ts = compiler();
    const config = configOf(this.first, ts.sys);
    const options: ts.CompilerOptions = {
      ...optionsOf(config, this.first),
      module: ts.ModuleKind.Preserve,
      moduleResolution: ts.ModuleResolutionKind.Bundler,
      jsx: config?.options.jsx ?? ts.JsxEmit.Preserve,
      // The bundler's own compiler, which does the other files, leaves constant enums as objects.
      isolatedModules: true,
      // Comments such as `@vite-ignore` are for the bundler.
      removeComments: false,
    };
    const isReconfigured = JSON.stringify(options) !== JSON.stringify(this.options);
    if (isReconfigured) this.parsed.clear();
    this.options = options;

    const rootNames = [...(config?.fileNames ?? []), ...this.added];
    const program = ts.createProgram({ rootNames, options, host: this.createHost() });
    const [before, after] = [this.current?.getSourceFiles(), program.getSourceFiles()];
    if (before?.length !== after.length || after.some((file, k) => file !== before[k]))
      this.current = attachPlugin(ts, program);
  }

  private createHost(): ts.CompilerHost {
    const { sys } = compiler();
    const host = createHost(this.options, { ...sys, readFile: file => this.given.get(file) ?? sys.readFile(file) });
    const parse = host.getSourceFile;
    host.getSourceFile = (name, ...settings) => {
      const known = this.parsed.get(name);
      const file = known !== undefined && known.text === host.readFile(name) ? known : parse(name, ...settings);
      if (file !== undefined) this.parsed.set(name, file);
      return file;
    };
    return host;
  }
}
