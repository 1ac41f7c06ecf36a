// Binds the runtime to Node, and joins the run that this process belongs to.
import { format, inspect, isDeepStrictEqual, types } from "node:util";
import { nativeTiles } from "../chain/run";
import { toolchain } from "../compiled/toolchain";
import type { Toolchain } from "../compiled/toolchain";
import { hasNamedKeys, host } from "../host";
import { joinWorld } from "../model/grid";
import { readCaches } from "./caches";
import { deserialize, serialize } from "./clone";
import { observers } from "../observe/observer";
import { makeShortcut } from "../shortcut";
import { collectGarbage, prepareEngine } from "./engine";
import { preferHugePages } from "./huge-pages";
import { joinRun } from "./join";
import { nativeTier } from "./native-tier";
import { routinesOf } from "./routines";
import { markPosition } from "./stacks";
import { lazyTileRunner } from "./tiles";
import { offerNativeTransfers } from "./transfers";
import { loadVariants, saveVariant } from "./variant-cache";

host.collectGarbage = collectGarbage;
host.clearsNewReferences = true;
host.preferHugePages = preferHugePages;
host.prepareEngine = () => prepareEngine(transport.count);
host.printLine = values => console.log("%s", format(...values));
host.inspect = value => inspect(value, { breakLength: Infinity });
host.serialize = serialize;
host.deserialize = deserialize;
host.equal = isDeepStrictEqual;
host.warn = line => console.error("%s", line);
host.advise = line => {
  if (transport.id === 0 && process.getBuiltinModule("node:tty").isatty(2)) host.warn(line);
};
host.isProxy = types.isProxy;
// Listing the keys of a long array is slow, and only `inspect` can skip its elements.
host.hasNamedKeys = list =>
  list.length < 64
    ? hasNamedKeys(list)
    : !inspect(list, { maxArrayLength: 0, depth: 0, customInspect: false }).endsWith("items ]");
host.fromBase64 = text => Buffer.from(text, "base64");
host.caches = readCaches;
host.markPosition = markPosition;
host.setting = name => process.env[name];

// eslint-disable-next-line @typescript-eslint/no-require-imports -- a bundle of its own, loaded when a loop needs it
toolchain.compile = request => (require("./kernel.js") as Toolchain).compile(request);
toolchain.openNative = nativeTier.open;
host.routinesFor = routinesOf(nativeTier);
nativeTiles.run = lazyTileRunner(nativeTier);
toolchain.makeShortcut = makeShortcut;
toolchain.loadVariants = loadVariants;
toolchain.saveVariant = saveVariant;

const { transport, profiler } = joinRun();
joinWorld(transport);
offerNativeTransfers(nativeTier, transport);
observers.loop = profiler?.loop;
observers.charge = profiler?.charge;
observers.chain = profiler?.chain;

// Without an export the bundler takes this file for CommonJS, and wraps all that it imports in slower, lazy code.
export {};
