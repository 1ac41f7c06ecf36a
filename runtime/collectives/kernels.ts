import { host } from "../host";
import { heap } from "../memory/heap";
import bytes from "./kernels.wat";

/** The functions of kernels.wat. */
interface Kernels {
  copy(
    size: number,
    to: number,
    toRow: number,
    toStep: number,
    from: number,
    fromRow: number,
    fromStep: number,
    rows: number,
    count: number,
  ): void;
  transpose(to: number, toRow: number, from: number, fromRow: number, rows: number, count: number): void;
  sum(address: number, factors: number, mask: number, count: number): void;
  digest(address: number, bytes: number): bigint;
  greatest(address: number, mask: number, count: number, sign: number): number;
  /** What `sum` leaves at address 0. */
  readonly results: Float64Array;
}

let instance: Kernels | undefined;

/** Only for elements that have an address, which shows that there is a heap. */
export function kernels(): Kernels {
  return (instance ??= instantiate());
}

function instantiate(): Kernels {
  const { memory, buffer } = heap()!;
  host.prepareEngine();
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(bytes), { hpts: { memory } });
  return { ...(exports as unknown as Kernels), results: new Float64Array(buffer, 0, 10) };
}
