// Binds the runtime to Node, and joins the run that this process belongs to.
import { format, inspect, isDeepStrictEqual } from "node:util";
import { host } from "../host";
import { joinWorld } from "../model/grid";
import { deserialize, serialize } from "./clone";
import { observers } from "../observe/observer";
import { collectGarbage, prepareWasm } from "./engine";
import { preferHugePages } from "./huge-pages";
import { joinRun } from "./join";

host.collectGarbage = collectGarbage;
host.preferHugePages = preferHugePages;
host.prepareWasm = () => prepareWasm(transport.count);
host.printLine = values => console.log("%s", format(...values));
host.inspect = value => inspect(value, { breakLength: Infinity });
host.serialize = serialize;
host.deserialize = deserialize;
host.equal = isDeepStrictEqual;
host.setting = name => process.env[name];

const { transport, profiler } = joinRun();
joinWorld(transport);
observers.loop = profiler?.loop;

// Without an export the bundler takes this file for CommonJS, and wraps all that it imports in slower, lazy code.
export {};
