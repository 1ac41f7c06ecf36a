import { TwoRates } from "../../samples/channel/collisions";
import { Lattice } from "../../samples/channel/lattice";
import { channelWithPost } from "../../samples/channel/shapes";
import { checksum, measure, n, steps } from "./harness";

const lattice = new Lattice({
  width: n,
  height: n,
  shapes: channelWithPost(n),
  collision: new TwoRates(0.02),
  force: 1e-4,
});

measure(
  () => {
    for (let step = 0; step < steps; step++) lattice.step();
  },
  () => checksum(lattice.measure(flow => flow.ux)),
);
