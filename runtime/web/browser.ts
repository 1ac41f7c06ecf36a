// The parts of a browser that are used. TypeScript's own declarations of them cannot be loaded beside Node's.

export interface BrowserEvent {
  readonly data?: unknown;
  readonly message?: string;
  readonly error?: unknown;
  readonly reason?: unknown;
  preventDefault(): void;
}

interface Port {
  postMessage(message: unknown, options?: { transfer?: ArrayBuffer[] }): void;
  addEventListener(type: string, listener: (event: BrowserEvent) => void): void;
}

export interface WorkerScope extends Port {
  close(): void;
}

export interface WebWorker extends Port {
  terminate(): void;
}

export interface Page {
  readonly Worker: new (url: string, options: { type?: "module"; name: string }) => WebWorker;
  /** `deviceMemory` is in GiB, and only Chromium tells it. */
  readonly navigator: { readonly hardwareConcurrency: number; readonly deviceMemory?: number };
  requestAnimationFrame?(callback: () => void): void;
}
