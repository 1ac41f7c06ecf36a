// `describe`, or a skip where this machine lacks what the tests need of the native tier.
import { openNative } from "../../runtime/native";

const native = openNative();

export const withCompiler = typeof native === "string" ? describe.skip : describe;
export const withWideVectors = typeof native !== "string" && native.vectorBytes > 16 ? describe : describe.skip;
export const withWidestVectors = typeof native !== "string" && native.vectorBytes === 64 ? describe : describe.skip;
