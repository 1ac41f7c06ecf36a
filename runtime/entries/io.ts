// The package `hpts/io`. Its declarations are in types/io.d.ts.
import "../node/install";
import * as io from "../io";
import { profiled } from "../node/profiled";

export const { encodePng, loadCsv, loadImage, loadNpy, saveCsv, saveNpy, saveNpz, savePng } = profiled(io);
