// The package `hpts/io`. Its declarations are in types/io.d.ts.
import "../node/install";
import * as io from "../io";
import { profiled } from "../node/profiled";

export const { encodePng, loadCsv, loadNpy, saveCsv, saveNpy, savePng } = profiled(io);
