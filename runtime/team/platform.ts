// What a team needs from Node or from a browser.
import type { Mailboxes } from "../transport/threads/mailboxes";
import type { Order, Reply } from "./protocol";

/** Environment variables. */
export type Settings = Readonly<Record<string, string>>;

export interface Threads {
  readonly count: number;
  readonly mailboxes: Mailboxes;
  tell(process: number, order: Order): void;
  /** Whether the threads keep the program alive. */
  hold(held: boolean): void;
  stop(): Promise<void>;
}

export interface Listener {
  hear(process: number, reply: Reply): void;
  /** A thread has ended, or failed outside a task. */
  lose(error: Error): void;
}

/** Made for one module. */
export interface Platform {
  /** `abandoned` goes to each member: one word, which is 1 from when a task is given up until all have left it. */
  start(count: number | undefined, abandoned: Int32Array, listener: Listener): Threads;
  /** A timer that keeps nothing alive, and lets replies that have arrived go first. Returns the way to clear it. */
  after(milliseconds: number, action: () => void): () => void;
  /** Calls `show` when a frame can next be taken. */
  whenDisplayable(show: () => void): void;
  /** Rewrites the positions in a stack or a message to those in the sources. */
  readonly trace: (text: string) => string | Promise<string>;
  warn(code: string, message: string): void;
}
