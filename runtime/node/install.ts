// Binds the runtime to Node, and joins the run that this process belongs to.
import { format } from "node:util";
import { host } from "../host";
import { joinWorld } from "../model/grid";
import { collectGarbage, prepareWasm } from "./engine";
import { joinRun } from "./join";

host.collectGarbage = collectGarbage;
host.prepareWasm = prepareWasm;
host.printLine = values => console.log("%s", format(...values));
host.setting = name => process.env[name];

joinWorld(joinRun().transport);
