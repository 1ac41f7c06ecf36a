// The same fluid without a browser: hpts run demo/run.ts [steps] [out/fluid.png]
import { mkdirSync } from "node:fs";
import { dirname } from "node:path";
import { print, processCount } from "hpts";
import { savePng } from "hpts/io";
import { Fluid } from "./fluid/fluid.js";
import { wanderers } from "./fluid/spoons.js";

const steps = Number(process.argv[2] ?? 600);
const file = process.argv[3] ?? "out/fluid.png";

const fluid = new Fluid();
const start = performance.now();
for (let step = 0; step < steps; step++) fluid.step(wanderers(step));
const rate = (1000 * steps) / (performance.now() - start);
mkdirSync(dirname(file), { recursive: true });
savePng(file, fluid.picture());
print(`${steps} steps on ${processCount()} processes, ${rate.toFixed(0)} a second: ${file}`);
