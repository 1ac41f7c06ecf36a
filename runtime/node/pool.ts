// Starts connected worker threads and watches them. It neither prints nor exits: that is for its owner to decide.
import type * as threads from "node:worker_threads";
import { show } from "../errors/catalogue";
import { runErrors } from "../errors/run";
import { ANSWER_MS, diagnose, halted, strayMessage } from "../transport/diagnose";
import type { Snapshot } from "../transport/snapshot";
import { MAX_THREADS, Mailboxes } from "../transport/threads/mailboxes";
import { availableCores } from "./cores";
import { failureOf, faultOf } from "./failure";
import type { Failure } from "./failure";
import { PIPE_CLOSED } from "./output";
import { OutputLock } from "./output-lock";
import type { Notice, Seat } from "./pool-protocol";

export interface PoolOptions {
  /** The script that each worker starts with. It must load the runtime. By default dist/worker.js. */
  readonly entry?: string | URL;
  /** Added to each worker's environment. */
  readonly env?: Readonly<Record<string, string>>;
  /** By default, the cores available. */
  readonly count?: number;
  /** The absolute path of a module that each worker runs as its main one, after loading the runtime. */
  readonly program?: string;
  readonly args?: readonly string[];
  /** Each worker's `workerData` has these properties. */
  readonly data?: object;
  /** How long the others may run on after a failure, to finish what they were about to print. By default 0. */
  readonly graceMs?: number;
}

export interface Outcome {
  /** The first cause, when a process failed or the processes disagreed. Workers may still be running: call `stop`. */
  readonly failure?: Failure;
  /** The first exit status that was not 0. */
  readonly status: number;
}

const workerThreads = (): typeof threads => process.getBuiltinModule("node:worker_threads");

export class Pool {
  /** By process number. Their `parentPort`s are free for the owner's use, and `unref` on all lets the host exit. */
  readonly workers: threads.Worker[] = [];
  /** Resolves when all the workers have ended, or when the run has failed. Never rejects. */
  readonly outcome: Promise<Outcome>;
  readonly mailboxes: Mailboxes;
  private readonly snapshots = new Map<number, Snapshot>();
  private readonly statuses = new Map<number, number>();
  private readonly outputLock: OutputLock;
  private readonly count: number;
  private readonly graceMs: number;
  private resolve!: (outcome: Outcome) => void;
  private failure: Failure | undefined;
  private deadline: NodeJS.Timeout | undefined;
  private reviewing = false;
  private over = false;

  constructor(options: PoolOptions) {
    const { count: wanted, program, graceMs = 0 } = options;
    const cores = availableCores();
    const count = (this.count = wanted ?? Math.min(cores, MAX_THREADS));
    if (!Number.isInteger(count) || count < 1 || count > MAX_THREADS)
      throw runErrors.BAD_PROCESS_COUNT({ count: show(count), limit: MAX_THREADS });
    this.graceMs = graceMs;
    this.outcome = new Promise(resolve => (this.resolve = resolve));
    const outputLock = OutputLock.allocate(count);
    this.outputLock = new OutputLock(outputLock);
    try {
      const shared = { count, program, outputLock, mailboxes: Mailboxes.allocate(count), spin: count <= cores };
      this.mailboxes = new Mailboxes(shared.mailboxes, count);
      for (let id = 0; id < count; id++) this.workers.push(this.start({ ...shared, id }, options));
    } catch (cause) {
      void this.stop();
      throw runErrors.CANNOT_START({ count, problem: (cause as Error).message }, { cause });
    }
  }

  /** Resolves once every line that a worker has begun to write is out. Later ones are dropped. */
  closeOutput(): Promise<void> {
    return this.outputLock.close();
  }

  /** Ends the workers wherever they are, short of a system call that blocks. This is not a failure. */
  async stop(): Promise<void> {
    this.conclude({ status: 0 });
    await this.closeOutput();
    await Promise.all(this.workers.map(worker => worker.terminate()));
  }

  private start(seat: Omit<Seat, "port">, { entry, env, args = [], data }: PoolOptions): threads.Worker {
    const { MessageChannel, Worker, receiveMessageOnPort } = workerThreads();
    const { port1: notices, port2: port } = new MessageChannel();
    // Every bundle lies in dist/. The workers write to the descriptors themselves, so nothing is piped from them.
    const worker = new Worker(entry ?? `${__dirname}/worker.js`, {
      env: env && { ...process.env, ...env },
      argv: [...args],
      workerData: { ...data, hptsSeat: { ...seat, port } },
      transferList: [port],
      stdout: true,
      stderr: true,
    });
    const drain = (): void => {
      for (let next; (next = receiveMessageOnPort(notices)) !== undefined;) this.hear(next.message as Notice);
    };
    notices.on("message", (notice: Notice) => this.hear(notice)).unref();
    worker.on("error", error => {
      drain();
      this.hear({ failure: failureOf(error, seat.id) });
    });
    worker.on("exit", status => {
      drain();
      this.outputLock.release(seat.id);
      this.statuses.set(seat.id, status);
      const state = this.snapshots.get(seat.id)?.state ?? "waiting";
      if (state !== "waiting") return this.reviewSoon();
      const failure = failureOf(new Error(`The thread stopped with status ${status}.`), seat.id, status || 1);
      this.hear({ failure, snapshot: { process: seat.id, state: "failed", histories: [], texts: {}, links: [] } });
    });
    return worker;
  }

  private hear({ snapshot, failure, pipeClosed }: Notice): void {
    if (pipeClosed && this.failure === undefined) this.conclude({ status: PIPE_CLOSED });
    if (snapshot !== undefined) this.snapshots.set(snapshot.process, snapshot);
    // A `process.exit(0)` may have been harmless, so a later failure is the better cause.
    if (this.failure === undefined || (this.failure.status === 0 && failure !== undefined && failure.status !== 0))
      this.failure = failure;
    this.reviewSoon();
  }

  /** Many notices that come together share one review. */
  private reviewSoon(): void {
    if (this.reviewing || this.over) return;
    this.reviewing = true;
    setImmediate(() => {
      this.reviewing = false;
      if (!this.over) this.review();
    });
  }

  private review(): void {
    const known = this.failure !== undefined || diagnose(this.snapshots) !== undefined;
    if (!known && this.strayReceiver() === undefined) {
      if (this.statuses.size === this.count) this.conclude({ status: this.firstBadStatus() });
    } else if (halted(this.snapshots).size === this.count || (known && this.graceMs === 0)) this.fail();
    else this.deadline ??= setTimeout(() => this.fail(), known ? this.graceMs : ANSWER_MS);
  }

  private strayReceiver(): Snapshot | undefined {
    return [...this.snapshots.values()].find(snapshot => snapshot.stray !== undefined);
  }

  private fail(): void {
    const failure =
      this.failure ?? faultOf(diagnose(this.snapshots) ?? strayMessage(this.strayReceiver()!, this.snapshots));
    const stopped = [...this.snapshots.values()].filter(snapshot => snapshot.state !== "waiting");
    // A process.exit that cut nobody short is the program's own way to end.
    const orderly = failure.code === "HPTS_EXITED" && stopped.length === this.count;
    this.conclude({
      failure: orderly ? undefined : failure,
      status: orderly ? failure.status || this.firstBadStatus() : failure.status || 1,
    });
  }

  private firstBadStatus(): number {
    return [...this.statuses.values()].find(status => status !== 0) ?? 0;
  }

  private conclude(outcome: Outcome): void {
    this.over = true;
    clearTimeout(this.deadline);
    this.resolve(outcome);
  }
}
