// The public file functions.
export { loadCsv } from "./csv/load";
export { saveCsv } from "./csv/save";
export { loadNpy } from "./npy/load";
export { saveNpy } from "./npy/save";
export { encodePng, savePng } from "./png/save";
