// The package `hpts/io`. Its declarations are in types/io.d.ts.
import "../node/install";

export { loadCsv } from "../io/csv/load";
export { saveCsv } from "../io/csv/save";
export { loadNpy } from "../io/npy/load";
export { saveNpy } from "../io/npy/save";
export { encodePng, savePng } from "../io/png/save";
