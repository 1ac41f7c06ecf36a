// The package `hpts`. Its declarations are in types/.
import "../node/install";

export { broadcast, collect } from "../collectives/collect";
export { writeHalo } from "../collectives/halo";
export { gather } from "../collectives/indexed/gather";
export { scatter } from "../collectives/indexed/scatter";
export { prefix } from "../collectives/prefix";
export { print } from "../collectives/print";
export { allReduce, barrier } from "../collectives/reduce/all-reduce";
export { allDim, anyDim, countDim, maxlocDim, maxvalDim, minlocDim, minvalDim, productDim, sumDim } from "../collectives/reduce/along";
export { all, any, count, dotProduct, maxloc, maxval, minloc, minval, product, sum } from "../collectives/reduce/whole";
export { copy, cshift, remap, shift, transpose } from "../collectives/remap";
export { cskew, skew } from "../collectives/skew";
export { HptsError } from "../errors/catalogue";
export { DistArray } from "../model/array";
export { at, on, overall } from "../model/control";
export { full, zeros, zerosLike } from "../model/create";
export { fromArray } from "../model/from-array";
export { Procs, Procs0, Procs1, Procs2, Procs3 } from "../model/grid";
export { Group } from "../model/group";
export { Location } from "../model/location";
export { Range } from "../model/range";
export { BlockCyclicRange, BlockRange, CollapsedRange, CyclicRange, Dimension, ExtBlockRange, IrregRange } from "../model/ranges";
export { activeGroup, processCount, processId } from "../model/world";
