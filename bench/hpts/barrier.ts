import { allReduce, barrier } from "hpts";
import { measure, steps } from "./harness";

let passed = 0;
measure(
  () => {
    for (; passed < steps; passed++) barrier();
  },
  () => allReduce(passed, "sum"),
);
