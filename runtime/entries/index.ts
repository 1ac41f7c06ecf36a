// The package `hpts`. Its declarations are in types/.
import "../node/install";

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
export { fillRandom } from "../node/random";
export { random, randomNormal } from "../random/random";
export * from "../node/collectives";
