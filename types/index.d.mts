// For the ES module that a browser gets.
export * from "./index.js";
