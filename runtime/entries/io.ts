// The package `hpts/io`. Its declarations are in types/io.d.ts.
import "../node/install";

export { loadNpy } from "../io/npy/load";
export { saveNpy } from "../io/npy/save";
export { encodePng, savePng } from "../io/png/save";
