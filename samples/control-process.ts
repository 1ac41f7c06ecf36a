// One process reads numbers from standard input and writes their standard scores; all processes compute them.
// Try: seq 10 | hpts run samples/control-process.ts
import fs from "node:fs";
import { BlockRange, Procs0, Procs1, broadcast, dotProduct, on, overall, remap, sum, zeros } from "hpts";
import { fail } from "./lib/terminal.js";

const control = new Procs0();

// Only the control process has the numbers, so the others learn the count from it.
const words = on(control, () => fs.readFileSync(0, "utf8").match(/\S+/g)) ?? [];
const n = broadcast(zeros([], { on: control }).fill(words.length));
const whole = zeros([n], { on: control });
on(control, () => words.forEach((word, k) => whole.set(k, Number(word))));

const x = new BlockRange(n, new Procs1().dim(0));
const a = zeros([x]);
remap(a, whole);

const mean = sum(a) / n;
overall(x, i => a.set(i, a.at(i) - mean));
const deviation = Math.sqrt(dotProduct(a, a) / n);
if (!(deviation > 0)) fail("The input has no standard scores. Give only numbers, and at least two different ones.");
overall(x, i => a.set(i, a.at(i) / deviation));

remap(whole, a);
on(control, () => {
  for (let k = 0; k < n; k++) console.log(String(whole.at(k)));
});
