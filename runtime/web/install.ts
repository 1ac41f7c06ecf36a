// Binds the runtime to a browser. It starts as a run of one process; a team's worker then joins the others.
import "./symbols";
import { compile } from "../../kernel/compile";
import { toolchain } from "../compiled/toolchain";
import { teamErrors } from "../errors/team";
import { host } from "../host";
import { joinWorld } from "../model/grid";
import { world } from "../model/world";
import { SoloTransport } from "../transport/solo";
import { equal, serialize } from "./clone";
import { decode } from "./encoding";
import { collectGarbage, warnOfOverflow } from "./garbage";
import { inspect } from "./inspect";
import { watchProxies } from "./proxies";

const EMPTY_MODULE = Uint8Array.of(0, 97, 115, 109, 1, 0, 0, 0);

host.prepareEngine = () => {
  try {
    new WebAssembly.Module(EMPTY_MODULE);
  } catch (cause) {
    throw teamErrors.WASM_FORBIDDEN({ problem: (cause as Error).message }, { cause });
  }
  host.prepareEngine = () => undefined;
};
host.collectGarbage = collectGarbage;
host.heapOverflowed = warnOfOverflow;
host.inspect = inspect;
host.serialize = serialize;
host.deserialize = decode;
host.equal = equal;
host.warn = line => console.warn(line);
host.advise = line => {
  if (world.transport.id === 0) host.warn(line);
};
host.isProxy = watchProxies();
toolchain.compile = compile;

joinWorld(new SoloTransport());
