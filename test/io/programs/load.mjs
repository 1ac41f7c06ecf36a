// Loads each file of loads.json, replicated, and prints what this process got.
import fs from "node:fs";
import { loadCsv, loadNpy } from "hpts/io";

const outcomes = JSON.parse(fs.readFileSync(new URL("loads.json", import.meta.url), "utf8")).map(
  ({ file, options }) => {
    try {
      const array = (file.endsWith(".npy") ? loadNpy : loadCsv)(file, shape => shape, options);
      return {
        shape: array.shape,
        values: Array.from(array.local().data, value => (Object.is(value, -0) ? "-0" : String(value))),
      };
    } catch ({ code, message }) {
      return { code, message };
    }
  },
);
console.log(JSON.stringify(outcomes));
