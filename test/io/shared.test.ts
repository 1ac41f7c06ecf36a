// Saves as a network file system or a container sees them.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { mpich, threads } from "../support/launchers";
import { CLI, hpts, outputOf, project, run, testWith } from "../support/programs";
import { programSource } from "./support";

for (const [launcher, processes] of [
  [threads, 4],
  [mpich, 2],
] as const) {
  launcher.test(`no two processes write one page, in any saver: ${launcher.name}, ${processes}`, () => {
    const cwd = project({ "pages.mjs": programSource("pages.mjs") });
    const { saves, withSeveralWriters } = JSON.parse(outputOf(launcher.run(processes, ["pages.mjs"], { cwd })));
    expect(saves).toBe(60);
    expect(withSeveralWriters).toBeGreaterThanOrEqual(10);
  });
}

const IMPORTS = `
  import fs from "node:fs";
  import { BlockRange, Procs1, full, print, processId, sum } from "hpts";
  import { loadNpy, saveCsv, saveNpy, savePng } from "hpts/io";
  const dim = new Procs1().dim(0), layout = ([n]) => [new BlockRange(n, dim)];
  const attempt = work => { try { return work() ?? "ok"; } catch (error) { return error.code + " " + error.message; } };`;

/** Process 1 is a host that keeps stale answers about names until it has opened their folder `looks` times. */
const withStaleHost = (looks: number, stale: string, program: string) =>
  outputOf(
    hpts(["run", "-n", "2", "app.js"], {
      cwd: project({
        "app.js": `${IMPORTS}
          saveNpy("a.npy", full(layout([50_000]), 1));
          if (processId() === 0) fs.linkSync("a.npy", "old");
          let looks = 0;
          if (processId() === 1) {
            const { opendirSync, openSync, existsSync } = fs, stale = name => looks < ${looks} && ${stale}.test(name);
            fs.opendirSync = folder => (looks++, opendirSync(folder));
            fs.existsSync = name => !stale(name) && existsSync(name);
            fs.openSync = (name, ...rest) => openSync(stale(name) ? "old" : name, ...rest);
          }
          ${program}`,
      }),
    }),
  );
const SAVE = `print(attempt(() => saveNpy("a.npy", full(layout([50_000]), 2))));`;
const LOAD = `print(attempt(() => sum(loadNpy("a.npy", layout))));`;

describe("a host that caches names", () => {
  test("is given time to see the draft", () => expect(withStaleHost(2, "/tmp$/", SAVE + LOAD)).toBe("ok\n100000\n"));

  test("sees the new file once the save returns", () =>
    expect(withStaleHost(3, "/a.npy$/", SAVE + LOAD)).toBe("ok\n100000\n"));

  test("asks again before it loads", () =>
    expect(withStaleHost(1, "/a.npy$/", `${SAVE} looks = 0; ${LOAD}`)).toBe("ok\n100000\n"));

  test("fails the save if it never sees the draft, and the old file stays", () =>
    expect(withStaleHost(Infinity, "/tmp$/", SAVE + LOAD)).toMatch(/^HPTS_FILE_NOT_SHARED Process 1 .*\n50000\n$/));

  test("fails the save if it never sees the new file", () =>
    expect(withStaleHost(Infinity, "/a.npy$/", SAVE)).toMatch(/^HPTS_SAVE_NOT_SEEN a.npy was saved, but process 1/));

  test("need not see a file that it has no part in", () =>
    expect(withStaleHost(Infinity, "/tmp$|png$/", `print(attempt(() => savePng("a.png", full([2, 2], 1))));`)).toBe(
      "ok\n",
    ));
});

describe("a file that is bound into a container", () => {
  const possible = spawnSync("unshare", ["--mount", "mount", "-t", "tmpfs", "none", "/mnt"]).status === 0;
  const withMounts = testWith("the right to make mount namespaces", possible);
  /** Saves onto `bound`, which is a file of a disk of 64 KiB. Returns what was printed, the file, and the drafts left. */
  function saveBound(program: string) {
    const cwd = project({ "app.js": IMPORTS + program, "bound": "", "disk/.keep": "" });
    const script = `mount -t tmpfs -o size=64k none disk && echo "the old content" > disk/file &&
      mount --bind disk/file bound && "$@" && cp disk/file result`;
    const command = ["--mount", "sh", "-c", script, "-", process.execPath, CLI, "run", "-n", "2", "app.js"];
    const read = (name: string) => fs.readFileSync(path.join(cwd, name), "utf8");
    const printed = outputOf(run("unshare", command, { cwd }));
    const drafts = fs.readdirSync(cwd).filter(name => name.endsWith(".tmp"));
    return { printed, content: read("result"), drafts: drafts.map(read) };
  }
  const save = (rows: number) => `print(attempt(() => saveCsv("bound", full([new BlockRange(${rows}, dim), 1], 7))));`;

  withMounts.each([2, 1000])("takes a table of %i rows", rows =>
    expect(saveBound(save(rows))).toEqual({ printed: "ok\n", content: "7\n".repeat(rows), drafts: [] }),
  );

  withMounts("keeps its content if its disk is too small", () =>
    expect(saveBound(save(100_000))).toEqual({
      printed: expect.stringMatching(/^HPTS_WRITE_FAILED.*no space left/),
      content: "the old content\n",
      drafts: [],
    }),
  );

  withMounts("leaves the whole draft if writing over it fails", () => {
    const fault = `fs.ftruncateSync = () => { throw new Error("EIO: i/o error, ftruncate"); };`;
    expect(saveBound(fault + save(2))).toMatchObject({
      printed: expect.stringMatching(/^HPTS_SAVE_INTERRUPTED bound is a mount point.*\.tmp/),
      drafts: ["7\n7\n"],
    });
  });
});
