// The public collectives.
export { broadcast } from "./broadcast";
export { collect } from "./collect";
export { writeHalo } from "./halo";
export { gather } from "./indexed/gather";
export { scatter } from "./indexed/scatter";
export { prefix } from "./prefix";
export { print } from "./print";
export { allReduce, barrier } from "./reduce/all-reduce";
export {
  allDim,
  anyDim,
  countDim,
  maxlocDim,
  maxvalDim,
  minlocDim,
  minvalDim,
  productDim,
  sumDim,
} from "./reduce/along";
export { reduceCopies } from "./reduce/element-wise";
export { all, any, count, dotProduct, maxloc, maxval, minloc, minval, product, sum } from "./reduce/whole";
export { copy, cshift, remap, shift, transpose } from "./remap";
export { cskew, skew } from "./skew";
export { sort } from "./sort/sort";
