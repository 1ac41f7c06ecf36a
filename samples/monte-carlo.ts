// Prices a call option by random paths of its share. A path's numbers depend only on its index and the step, so the
// answer has the same bits on any number of processes.
// Arguments: [paths] [seed]
import { BlockRange, Procs1, dotProduct, overall, print, randomNormal, reduceCopies, sum, zeros } from "hpts";
import { wholeArgument } from "./lib/terminal.js";

const count = wholeArgument(0, 1_000_000, 2);
const seed = wholeArgument(1, 1, 0);
const [spot, strike, rate, volatility, steps] = [100, 105, 0.03, 0.2, 12];
const drift = (rate - volatility ** 2 / 2) / steps;
const spread = volatility / Math.sqrt(steps);

const paths = new BlockRange(count, new Procs1().dim(0));
const payoff = zeros([paths]);
const histogram = zeros([10], { dtype: "int32" });
overall(paths, path => {
  let growth = 0;
  for (let step = 0; step < steps; step++) growth += drift + spread * randomNormal(seed, path.index, step);
  const price = spot * Math.exp(growth);
  payoff.set(path, Math.exp(-rate) * Math.max(price - strike, 0));
  const bin = Math.min(Math.floor(price / 20), 9);
  histogram.set(bin, histogram.at(bin) + 1);
});
// Each process has counted in its own copy.
reduceCopies(histogram, "sum");

const mean = sum(payoff) / count;
const error = Math.sqrt((dotProduct(payoff, payoff) / count - mean ** 2) / (count - 1));
print(`The option is worth ${mean} ± ${error.toPrecision(2)}`);
print("Final prices, by twenties:", histogram);
