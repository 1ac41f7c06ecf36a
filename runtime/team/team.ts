// The application's side of a team: a queue of calls, and the crew that serves it.
import { show } from "../errors/catalogue";
import { teamErrors } from "../errors/team";
import { badArgument, checkInteger, checkOptions } from "../model/arguments";
import { cloning, packArguments, weighDown } from "./cargo";
import { Crew } from "./crew";
import { Job, checkCallOptions } from "./job";
import type { CallOptions } from "./job";
import type { Platform, Settings } from "./platform";
import type { Task } from "./protocol";
import { traceError } from "./remote-error";

export interface TeamOptions {
  readonly processes?: number;
  readonly graceMs?: number;
  readonly env?: Settings;
}

const GRACE_MS = 1000;
/** The longest delay that a timer takes. */
const MAX_GRACE_MS = 2 ** 31 - 1;

/** Each platform has a subclass, whose `start` calls `open`. */
export class TeamBase {
  /** How often the processes have been started afresh, which loses the module's state. */
  restarts = 0;
  private readonly queue = new Set<Job>();
  private crew: Crew;
  /** The job that the crew is running. */
  private current: Job | undefined;
  private serving: Promise<void> | undefined;
  private closing: Promise<void> | undefined;

  protected constructor(
    private readonly platform: Platform,
    processes: number | undefined,
    private readonly graceMs: number,
  ) {
    this.crew = new Crew(platform, processes, graceMs);
  }

  protected static async open(
    options: TeamOptions | undefined,
    platformWith: (env: Settings) => Platform | Promise<Platform>,
  ): Promise<TeamBase> {
    checkOptions("Team.start()", options, ["processes", "graceMs", "env"]);
    const graceMs = checkInteger("The graceMs option", Math.min(options?.graceMs ?? GRACE_MS, MAX_GRACE_MS), 0);
    const env = options?.env ?? {};
    if (typeof env !== "object" || Object.values(env).some(value => typeof value !== "string"))
      throw badArgument("The env option", env, 'an object of strings, such as { HPTS_TIER: "js" }');
    const team = new this(await platformWith({ ...env }), options?.processes, graceMs);
    await team.load().catch(team.rethrow);
    team.crew.hold(false);
    return team;
  }

  get processes(): number {
    return this.crew.size;
  }

  call(name: string, ...args: unknown[]): Promise<unknown> {
    return this.enqueue(name, args, {});
  }

  with(options: CallOptions): Pick<TeamBase, "call"> {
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
    const watched = (options.canvas ?? options.onFrame) !== undefined;
    // Not within the arrow, where webpack 5.114's minifier confuses `name` with `what`.
    const call: Task = { kind: "call", name, watched, ...packed };
    const task = cloning(what, () => structuredClone(call));
    weighDown(task, packed.sharedBytes);
    const job = new Job(task, options, (...cause) => this.cancel(...cause), this.platform);
    this.queue.add(job);
    this.updateHold();
    this.serving ??= this.serve();
    return job.result.catch(this.rethrow).finally(() => this.updateHold());
  }

  private readonly rethrow = async (error: unknown): Promise<never> => {
    await traceError(error, this.platform.trace);
    throw error;
  };

  private cancel(job: Job, reason: unknown): void {
    this.queue.delete(job);
    job.drop(reason);
    if (job === this.current) this.crew.abandon(reason);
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
    this.crew = new Crew(this.platform, this.crew.size, this.graceMs);
    this.restarts++;
    await this.load();
  }

  private async load(): Promise<void> {
    const { crew } = this;
    const job = new Job({ kind: "load" }, {}, () => undefined, this.platform);
    void crew.run(job.task, job);
    try {
      await job.result;
    } catch (error) {
      await crew.stop();
      throw error;
    }
  }
}
