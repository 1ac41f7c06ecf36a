// The cache and the background compiler, with small sources and with stand-ins for the compiler.
import { spawn } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { buildSync } from "esbuild";
import { openNative } from "../../runtime/native";
import type { Native, NativeKernel } from "../../runtime/compiled/toolchain";
import { prune } from "../../runtime/native/cache";
import { findCompiler } from "../../runtime/native/compiler";
import { agrees } from "../../runtime/native/math";
import { describeProcessor } from "../../runtime/native/processor";
import { withCompiler } from "../support/native";

const real = findCompiler(process.env);

const returning = (value: number): string => `int run(char *heap) { return ${value}; }`;
const pause = (): Promise<void> => new Promise(resolve => setTimeout(resolve, 10));
const scratch = (): string => fs.mkdtempSync(path.join(process.env.HPTS_TEST_SCRATCH!, "native-"));

async function until(done: () => boolean): Promise<void> {
  while (!done()) await pause();
}

function resultOf(kernel: NativeKernel): number | string | undefined {
  const outcome = kernel.poll();
  return typeof outcome === "function" ? outcome(0) : outcome;
}

/** A cache of its own, and a compiler that logs each call, runs `script` in the home folder, and then really compiles. */
class Site {
  readonly home = path.join(scratch(), "a b'$(c);\"d");
  readonly folder = path.join(this.home, "native");
  readonly environment = { ...process.env, HPTS_CACHE_DIR: this.home, HPTS_CC: path.join(this.home, "my cc") };

  constructor(script = "") {
    fs.mkdirSync(this.home);
    const compile = `exec '${typeof real === "string" ? "" : real.path}' "$@"`;
    const text = `#!/bin/sh\ncd ..\necho $PPID >> calls\n${script}\ncd native\n${compile}\n`;
    fs.writeFileSync(this.environment.HPTS_CC, text, { mode: 0o755 });
  }

  open(): Native {
    return openNative(this.environment) as Native;
  }

  run(source: string): number | string | undefined {
    return resultOf(this.open().request(source, true));
  }

  /** The builder that made each call. */
  calls(): number[] {
    const log = path.join(this.home, "calls");
    return fs.existsSync(log) ? fs.readFileSync(log, "utf8").split("\n").filter(Boolean).map(Number) : [];
  }

  files(ending: string): string[] {
    const names = fs.readdirSync(this.folder).filter(name => name.endsWith(ending));
    return names.map(name => path.join(this.folder, name));
  }

  touch(name: string): void {
    fs.writeFileSync(path.join(this.home, name), "");
  }

  /** Requests the sources in a process of its own. Gives what it printed, once its pipes have closed. */
  program(sources: readonly string[], wait: boolean): Promise<string> {
    const text = `const native = require(${JSON.stringify(bundle())}).openNative();
      for (const source of ${JSON.stringify(sources)}) console.log(String(native.request(source, ${wait}).poll()?.(0)));`;
    const env = { ...this.environment, NODE_PATH: path.join(__dirname, "../../node_modules") };
    const child = spawn(process.execPath, ["-e", text], { env });
    let output = "";
    for (const stream of [child.stdout, child.stderr]) stream.on("data", (data: Buffer) => (output += data.toString()));
    return new Promise(resolve => child.on("close", () => resolve(output.trim())));
  }
}

let bundled: string | undefined;

function bundle(): string {
  if (bundled !== undefined) return bundled;
  bundled = path.join(scratch(), "native.js");
  buildSync({
    entryPoints: [path.join(__dirname, "../../runtime/native/index.ts")],
    bundle: true,
    platform: "node",
    outfile: bundled,
  });
  return bundled;
}

const UNTIL_RELEASED = "n=0; until [ -e released ] || [ $((n += 1)) = 3000 ]; do sleep 0.02; done";

withCompiler("with a compiler", () => {
  test("a kernel reaches arrays outside the heap by their distance from it", () => {
    const native = new Site().open();
    const source = "int run(char *heap) { *(int *)(heap + (long long)*(double *)heap) = 7; return 0; }";
    const run = native.request(source, true).poll() as (heap: number) => number;
    const [heap, other] = [new Float64Array(1), new Int32Array(4)];
    heap[0] = native.addressOf(other.subarray(2)) - native.addressOf(heap);
    expect(run(native.addressOf(heap))).toBe(0);
    expect([...other]).toEqual([0, 0, 7, 0]);
  });

  test("a warm cache answers at once, and is private", () => {
    const site = new Site();
    expect(site.run(returning(5))).toBe(5);
    expect(resultOf(site.open().request(returning(5), false))).toBe(5);
    expect(site.calls()).toHaveLength(1);
    for (const file of [site.folder, ...site.files(".so")]) expect(fs.statSync(file).mode & 0o077).toBe(0);
  });

  test("a request does not wait for the compiler", async () => {
    const site = new Site(UNTIL_RELEASED);
    const kernel = site.open().request(returning(6), false);
    await until(() => site.calls().length > 0);
    expect(kernel.poll()).toBeUndefined();
    site.touch("released");
    await until(() => kernel.poll() !== undefined);
    expect(resultOf(kernel)).toBe(6);
  });

  test("a short run leaves all its kernels ready, a few at a time", async () => {
    const site = new Site(UNTIL_RELEASED);
    const sources = [1, 2, 3, 4, 5, 6].map(returning);
    expect(await site.program(sources, false)).toBe(sources.map(() => "undefined").join("\n"));
    site.touch("released");
    await until(() => site.files(".proof").length === sources.length);
    expect(new Set(site.calls()).size).toBeLessThanOrEqual(4);
    expect(await site.program(sources, false)).toBe("1\n2\n3\n4\n5\n6");
  });

  test("processes that start together compile once", async () => {
    const site = new Site("sleep 0.3");
    expect(await Promise.all([0, 1, 2, 3].map(() => site.program([returning(8)], true)))).toEqual(["8", "8", "8", "8"]);
    expect(site.calls()).toHaveLength(1);
  });

  test("the lock of a killed builder lapses", async () => {
    const site = new Site(UNTIL_RELEASED);
    const kernel = site.open().request(returning(9), false);
    await until(() => site.calls().length > 0);
    process.kill(-site.calls()[0], "SIGKILL");
    site.touch("released");
    while (kernel.poll() === undefined);
    expect(resultOf(kernel)).toBe(9);
  });

  test.each<[string, string, (bytes: Buffer) => Buffer]>([
    ["cut short", ".so", bytes => bytes.subarray(0, 3000)],
    ["changed", ".so", bytes => bytes.fill(0xcc, 4096, 4200)],
    ["without its proof", ".proof", () => Buffer.alloc(0)],
  ])("an entry that is %s is built again", async (_, ending, damage) => {
    const site = new Site();
    await site.program([returning(3)], true);
    const [file] = site.files(ending);
    fs.writeFileSync(file, damage(fs.readFileSync(file)));
    expect(await site.program([returning(3)], true)).toBe("3");
    expect(site.calls()).toHaveLength(2);
  });

  test("another compiler has entries of its own", () => {
    const site = new Site();
    site.run(returning(1));
    fs.appendFileSync(site.environment.HPTS_CC, "# a new version\n");
    expect(site.run(returning(1))).toBe(1);
    expect(site.files(".so")).toHaveLength(2);
  });

  test("a failing compiler gives its complaint, and is not asked again", () => {
    const site = new Site("echo 'cc: error: out of ideas' >&2; exit 3");
    for (let run = 0; run < 2; run++) expect(site.run(returning(1))).toMatch(/status 3: cc: error: out of ideas/);
    expect(site.calls()).toHaveLength(1);
  });

  test("a later run that waits tries a failed compiler again", async () => {
    const site = new Site("[ -e mended ] || exit 1");
    expect(site.run(returning(4))).toMatch(/failed with status 1/);
    site.touch("mended");
    expect(await site.program([returning(4)], true)).toBe("4");
  });

  test("a compiler that makes nothing, or something that cannot be loaded, gives a reason", () => {
    expect(new Site("exit 0").run(returning(1))).toMatch(/made no library/);
    const junk = 'while [ "$1" != -o ]; do shift; done; echo junk > "native/$2"; exit 0';
    expect(new Site(junk).run(returning(1))).toMatch(/cannot be loaded/);
  });

  test("a folder that cannot be written gives a reason", () => {
    const site = new Site();
    const native = site.open();
    fs.rmdirSync(site.folder);
    expect(native.request(returning(1), true).poll()).toMatch(/nothing can be compiled into the cache/);
    site.touch("native");
    expect(openNative(site.environment)).toMatch(/the cache cannot be used/);
  });

  test("entries are not trusted once others could have written them", () => {
    const site = new Site();
    site.run(returning(2));
    fs.chmodSync(site.folder, 0o777);
    site.open();
    expect([fs.statSync(site.folder).mode & 0o777, site.files(".proof")]).toEqual([0o700, []]);
  });

  test("a function of Math that the process lacks keeps a kernel from the compiler", () => {
    const site = new Site();
    expect(site.run(`double (*hpts_math_hypot)(double); ${returning(1)}`)).toMatch(/Math\.hypot/);
    expect(site.calls()).toEqual([]);
  });
});

test("a missing compiler is named", () => {
  expect(findCompiler({ PATH: scratch() })).toMatch(/no C compiler/);
  expect(findCompiler({ ...process.env, HPTS_CC: "cc; true" })).toMatch(/HPTS_CC names cc; true/);
});

test("pruning keeps the entries that were used last, within both limits", () => {
  const folder = scratch();
  ["a", "b", "c", "d"].forEach((stem, used) => {
    for (const file of [".so", ".proof"].map(ending => path.join(folder, stem + ending))) {
      fs.writeFileSync(file, "12345");
      fs.utimesSync(file, used, used);
    }
  });
  prune(folder, { entries: 3, bytes: 100 });
  expect(fs.readdirSync(folder)).toHaveLength(6);
  prune(folder, { entries: 3, bytes: 15 });
  expect(fs.readdirSync(folder).sort()).toEqual(["d.proof", "d.so"]);
});

test("processors are told apart by their instructions, and not by their clocks", () => {
  const of = (flags: string, clock = 1): string => `model\t: 2\ncpu MHz\t: ${clock}\nflags\t: ${flags}`;
  const wide = "avx2 avx512bw avx512dq avx512vl avx512_vbmi2";
  expect(["sse2", "avx2", wide].map(flags => describeProcessor(of(flags)).vectorBytes)).toEqual([16, 32, 64]);
  expect(describeProcessor(of("avx2", 2)).identity).toBe(describeProcessor(of("avx2")).identity);
  expect(describeProcessor(of(wide)).identity).not.toBe(describeProcessor(of("avx2")).identity);
});

test("a function that is nearly Math's is not trusted", () => {
  expect(agrees(Math.pow, Math.pow, 2)).toBe(true);
  expect(agrees(x => Math.sin(x) / Math.cos(x), Math.tan, 1)).toBe(false);
});
