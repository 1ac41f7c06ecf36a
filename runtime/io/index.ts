// The public file functions.
export { loadCsv } from "./csv/load";
export { saveCsv } from "./csv/save";
export { loadImage } from "./image/load";
export { loadNpy } from "./npy/load";
export { saveNpy } from "./npy/save";
export { saveNpz } from "./npz/save";
export { encodePng, savePng } from "./png/save";
