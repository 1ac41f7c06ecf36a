import { host } from "../host";
import { heap } from "./heap";

/** Gives a module's functions, compiled on first use. Only for elements that have an address, which shows that there is a heap. */
export function lazyKernels<Kernels>(bytes: Uint8Array): () => Kernels {
  let instance: Kernels | undefined;
  const instantiate = (): Kernels => {
    host.prepareEngine();
    const { exports } = new WebAssembly.Instance(new WebAssembly.Module(bytes), { hpts: { memory: heap()!.memory } });
    return { ...exports } as Kernels;
  };
  return () => (instance ??= instantiate());
}
