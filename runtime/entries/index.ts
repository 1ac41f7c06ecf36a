// The package `hpts`. Its declarations are in types/.
import "../node/install";
import * as collectives from "../collectives";
import { profiled } from "../node/profiled";

export { HptsError } from "../errors/catalogue";
export { DistArray } from "../model/array";
export { at, on } from "../model/control";
export { full, zeros, zerosLike } from "../model/create";
export { fromArray } from "../model/from-array";
export { Procs, Procs0, Procs1, Procs2, Procs3 } from "../model/grid";
export { Group } from "../model/group";
export { Location } from "../model/location";
export { map } from "../compiled/map";
export { overall } from "../model/overall";
export { Range } from "../model/range";
export {
  BlockCyclicRange,
  BlockRange,
  CollapsedRange,
  CyclicRange,
  Dimension,
  ExtBlockRange,
  IrregRange,
} from "../model/ranges";
export { activeGroup, processCount, processId } from "../model/world";
export { fillRandom } from "../random/fill";
export { random, randomNormal } from "../random/random";

export const {
  all,
  allDim,
  allReduce,
  any,
  anyDim,
  barrier,
  broadcast,
  collect,
  copy,
  count,
  countDim,
  cshift,
  cskew,
  dotProduct,
  gather,
  maxloc,
  maxlocDim,
  maxval,
  maxvalDim,
  minloc,
  minlocDim,
  minval,
  minvalDim,
  prefix,
  print,
  product,
  productDim,
  reduceCopies,
  remap,
  scatter,
  shift,
  skew,
  sort,
  sum,
  sumDim,
  transpose,
  writeHalo,
} = profiled(collectives);
