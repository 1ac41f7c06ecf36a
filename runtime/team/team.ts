// The application's side of a team: a queue of calls, and the crew that serves it.
import fs from "node:fs";
import { show } from "../errors/catalogue";
import { teamErrors } from "../errors/team";
import { badArgument, checkInteger, checkOptions } from "../model/arguments";
import { cloning, packArguments, weighDown } from "./cargo";
import { Crew } from "./crew";
import { Job, checkCallOptions } from "./job";
import type { CallOptions } from "./job";
import type { Task } from "./protocol";

export interface TeamOptions {
  readonly processes?: number;
  readonly graceMs?: number;
}

const GRACE_MS = 1000;
/** The longest delay that a timer takes. */
const MAX_GRACE_MS = 2 ** 31 - 1;

export class Team {
  /** How often the processes have been started afresh, which loses the module's state. */
  restarts = 0;
  private readonly queue = new Set<Job>();
  private crew: Crew;
  /** The job that the crew is running. */
  private current: Job | undefined;
  private serving: Promise<void> | undefined;
  private closing: Promise<void> | undefined;

  private constructor(
    private readonly module: string,
    processes: number | undefined,
    private readonly graceMs: number,
  ) {
    this.crew = new Crew(module, processes, graceMs);
  }

  static async start(module: string | URL, options?: TeamOptions): Promise<Team> {
    checkOptions("Team.start()", options, ["processes", "graceMs"]);
    const graceMs = checkInteger("The graceMs option", Math.min(options?.graceMs ?? GRACE_MS, MAX_GRACE_MS), 0);
    const team = new Team(moduleUrl(module), options?.processes, graceMs);
    await team.load();
    team.crew.hold(false);
    return team;
  }

  get processes(): number {
    return this.crew.size;
  }

  call(name: string, ...args: unknown[]): Promise<unknown> {
    return this.enqueue(name, args, {});
  }

  with(options: CallOptions): Pick<Team, "call"> {
    checkCallOptions(options);
    return { call: (name, ...args) => this.enqueue(name, args, options) };
  }

  close(): Promise<void> {
    this.crew.hold(true);
    return (this.closing ??= Promise.resolve(this.serving).then(() => this.crew.stop()));
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  private async enqueue(name: string, args: readonly unknown[], options: CallOptions): Promise<unknown> {
    if (this.closing !== undefined) throw teamErrors.TEAM_CLOSED({ name: show(name) });
    options.signal?.throwIfAborted();
    // Cloning now keeps the caller's later changes out of a call that has to wait.
    const what = `An argument of ${show(name)}`;
    const packed = packArguments(what, args);
    const task: Task = cloning(what, () => structuredClone({ kind: "call", name, ...packed }));
    weighDown(task, packed.sharedBytes);
    const job = new Job(task, options, (...cause) => this.cancel(...cause));
    this.queue.add(job);
    this.updateHold();
    this.serving ??= this.serve();
    return job.result.finally(() => this.updateHold());
  }

  private cancel(job: Job, reason: unknown): void {
    this.queue.delete(job);
    if (job === this.current) this.crew.abandon(reason);
    job.reject(reason);
  }

  /** The program stays alive while someone waits for the team, and not for a call that was given up. */
  private updateHold(): void {
    this.crew.hold(this.closing !== undefined || this.queue.size > 0 || this.current?.settled === false);
  }

  private async serve(): Promise<void> {
    for (const job of this.queue) {
      if (!this.crew.alive) await this.restart().catch(error => job.reject(error));
      this.queue.delete(job);
      if (!job.settled) await this.crew.run(job.task, (this.current = job));
      this.current = undefined;
    }
    this.serving = undefined;
    this.updateHold();
  }

  private async restart(): Promise<void> {
    this.crew = new Crew(this.module, this.crew.size, this.graceMs);
    this.restarts++;
    await this.load();
  }

  private async load(): Promise<void> {
    const { crew } = this;
    const job = new Job({ kind: "load" }, {}, () => undefined);
    void crew.run(job.task, job);
    try {
      await job.result;
    } catch (error) {
      await crew.stop();
      throw error;
    }
  }
}

function moduleUrl(module: unknown): string {
  const { fileURLToPath, pathToFileURL } = process.getBuiltinModule("node:url");
  const given = typeof module === "string" && !module.startsWith("file:") ? pathToFileURL(module) : module;
  const url = typeof given === "string" ? given : (given as URL | null)?.href;
  if (!url?.startsWith("file:"))
    throw badArgument(
      "The module of Team.start()",
      module,
      'a path or a file: URL, such as new URL("./solver.js", import.meta.url)',
    );
  const file = fileURLToPath(url);
  if (!fs.statSync(file, { throwIfNoEntry: false })?.isFile()) throw teamErrors.NO_TEAM_MODULE({ file });
  return url;
}
