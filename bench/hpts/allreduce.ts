import { allReduce, processId } from "hpts";
import { measure, noise, steps } from "./harness";

let total = 0;
measure(
  () => {
    for (let step = 0; step < steps; step++) total += allReduce(noise(processId(), step), "sum");
  },
  () => total,
);
