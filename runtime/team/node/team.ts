// A team on Node's worker threads.
import { teamErrors } from "../../errors/team";
import { Pool } from "../../node/pool";
import { mapPositions } from "../../node/stacks";
import type { Listener, Platform, Settings, Threads } from "../platform";
import type { Reply } from "../protocol";
import { rebuildError } from "../remote-error";
import { TeamBase } from "../team";
import type { TeamOptions } from "../team";
import { locateModule } from "./locate";
import type { Located } from "./locate";
import type { Briefing } from "./serve";

export class Team extends TeamBase {
  static start(module: unknown, options?: TeamOptions): Promise<Team> {
    return Team.open(options, async env => new NodePlatform(await locateModule(module), env));
  }
}

class NodePlatform implements Platform {
  readonly trace = mapPositions;

  constructor(
    private readonly located: Located,
    private readonly env: Settings,
  ) {}

  start(count: number | undefined, abandoned: Int32Array, listener: Listener): Threads {
    const { module, entry } = this.located;
    const pool = new Pool({
      count,
      entry,
      env: this.env,
      data: { hptsTeam: { module, abandoned } satisfies Briefing },
    });
    const { workers, mailboxes } = pool;
    void pool.outcome.then(({ failure }) => failure && listener.lose(rebuildError(failure, failure.process)));
    workers.forEach((worker, process) => {
      worker.on("message", (reply: Reply) => listener.hear(process, reply));
      // The pool, which knows the cause if there is one, reviews an exit first.
      worker.on("exit", status =>
        setImmediate(() => listener.lose(teamErrors.TEAM_PROCESS_ENDED({ process, status }))),
      );
    });
    return {
      count: workers.length,
      mailboxes,
      tell: (process, order) => workers[process].postMessage(order),
      hold: held => workers.forEach(worker => worker[held ? "ref" : "unref"]()),
      stop: () => pool.stop(),
    };
  }

  // A busy application may not have read the replies yet, and will have by its next immediate.
  after(milliseconds: number, action: () => void): () => void {
    const timer = setTimeout(() => setImmediate(action), milliseconds).unref();
    return () => clearTimeout(timer);
  }

  whenDisplayable(show: () => void): void {
    setImmediate(show);
  }

  warn(code: string, message: string): void {
    process.emitWarning(message, { code });
  }
}
