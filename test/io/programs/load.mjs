// Loads each file of loads.json, replicated, and prints what this process got.
import fs from "node:fs";
import { loadCsv, loadImage, loadNpy } from "hpts/io";

const loaderOf = file => (/\.np[yz]$/.test(file) ? loadNpy : /\.(png|jpg)$/.test(file) ? loadImage : loadCsv);

const outcomes = JSON.parse(fs.readFileSync(new URL("loads.json", import.meta.url), "utf8")).map(
  ({ file, options }) => {
    try {
      const array = loaderOf(file)(file, shape => shape, options);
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
