// Prints each array of the JSON file that it is given, and a rule after it.
import fs from "node:fs";
import * as hp from "hpts";

const p = new hp.Procs1();
for (const { dtype, shape, values } of JSON.parse(fs.readFileSync(process.argv[2], "utf8"))) {
  const dims = shape.map((extent, d) => (d === shape.length - 1 ? new hp.CyclicRange(extent, p.dim(0)) : extent));
  hp.print(hp.fromArray(values.map(dtype === "int64" ? BigInt : Number), dims, { dtype }));
  hp.print("----");
}
