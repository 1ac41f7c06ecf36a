// A team on Web Workers. The page starts and watches them all, as a worker that waits cannot hear from one of its own.
import { show } from "../errors/catalogue";
import { runErrors } from "../errors/run";
import { teamErrors } from "../errors/team";
import { isBundled } from "../team/bundled";
import type { BundledModule } from "../team/bundled";
import type { Listener, Platform, Settings, Threads } from "../team/platform";
import { rebuildError } from "../team/remote-error";
import { TeamBase } from "../team/team";
import type { TeamOptions } from "../team/team";
import { MAX_THREADS, Mailboxes, canShareMemory } from "../transport/threads/mailboxes";
import type { Page, WebWorker } from "./browser";
import type { Message, Seat } from "./seat";
import { trace } from "./trace";

const page = globalThis as unknown as Page;

/** Where the browser does not say. */
const DEVICE_GIB = 8;
const LEAST_HEAP_MIB = 512;

const NOT_ISOLATED =
  "This page is not cross-origin isolated, so the team has one worker. For more, serve the page and its scripts with " +
  '"Cross-Origin-Opener-Policy: same-origin" and "Cross-Origin-Embedder-Policy: require-corp", over HTTPS or from ' +
  "localhost. On a host that cannot send headers, build with hpts({ isolate: true }), whose service worker adds them.";

export class Team extends TeamBase {
  static start(module: unknown, options?: TeamOptions): Promise<Team> {
    return Team.open(options, env => {
      if (!isBundled(module)) throw teamErrors.TEAM_NOT_BUNDLED({ module: show(module).slice(0, 200) });
      return new WebPlatform(module, env);
    });
  }
}

class WebPlatform implements Platform {
  readonly trace = trace;

  constructor(
    private readonly module: BundledModule,
    private readonly env: Settings,
  ) {}

  start(wanted: number | undefined, abandoned: Int32Array, listener: Listener): Threads {
    const { hardwareConcurrency: cores = 1, deviceMemory = DEVICE_GIB } = page.navigator;
    let count = wanted ?? Math.min(cores, MAX_THREADS);
    if (!Number.isInteger(count) || count < 1 || count > MAX_THREADS)
      throw runErrors.BAD_PROCESS_COUNT({ count: show(count), limit: MAX_THREADS });
    if (!canShareMemory() && wanted !== 1) {
      this.warn("HPTS_NOT_ISOLATED", NOT_ISOLATED);
      count = 1;
    }
    // Dropped arrays can fill a heap, which must happen, and be reported, before the browser runs out of memory.
    const env = { HPTS_HEAP_MIB: `${Math.max(LEAST_HEAP_MIB, (512 * deviceMemory) / count)}`, ...this.env };
    const workers: WebWorker[] = [];
    const stop = async (): Promise<void> => workers.forEach(worker => worker.terminate());
    try {
      const mailboxes = Mailboxes.allocate(count);
      for (let id = 0; id < count; id++)
        workers.push(this.spawn({ id, count, mailboxes, spin: count <= cores, abandoned, env }, listener));
      return {
        count,
        mailboxes: new Mailboxes(mailboxes, count),
        tell: (process, order) => workers[process].postMessage(order),
        hold: () => undefined,
        stop,
      };
    } catch (cause) {
      void stop();
      throw runErrors.CANNOT_START({ count, problem: (cause as Error).message }, { cause });
    }
  }

  private spawn(seat: Seat, listener: Listener): WebWorker {
    const { href, workerType } = this.module;
    const worker = new page.Worker(href, { type: workerType, name: `hpts process ${seat.id}` });
    worker.addEventListener("message", ({ data }) => {
      const message = data as Message;
      if (message.kind === "lost") listener.lose(rebuildError(message.thrown, seat.id));
      else listener.hear(seat.id, message);
    });
    // A running worker reports its own errors. Of a script that it refused, the browser says nothing more.
    worker.addEventListener("error", ({ message }) =>
      listener.lose(
        message ? rebuildError({ name: "Error", message }, seat.id) : teamErrors.WORKER_NOT_LOADED({ url: href }),
      ),
    );
    worker.postMessage(seat);
    return worker;
  }

  after(milliseconds: number, action: () => void): () => void {
    const timer = setTimeout(() => setTimeout(action), milliseconds);
    return () => clearTimeout(timer);
  }

  whenDisplayable(show: () => void): void {
    if (page.requestAnimationFrame) page.requestAnimationFrame(show);
    else setTimeout(show);
  }

  warn(code: string, message: string): void {
    console.warn(`hpts [${code}]: ${message}`);
  }
}
