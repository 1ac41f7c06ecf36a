// `hpts/io` in a browser, so that a module can be shared with a program that saves files.
import { teamErrors } from "../../errors/team";

const absent = (name: string) => (): never => {
  throw teamErrors.NO_FILES({ name });
};

export const encodePng = absent("encodePng");
export const loadCsv = absent("loadCsv");
export const loadImage = absent("loadImage");
export const loadNpy = absent("loadNpy");
export const saveCsv = absent("saveCsv");
export const saveNpy = absent("saveNpy");
export const saveNpz = absent("saveNpz");
export const savePng = absent("savePng");
