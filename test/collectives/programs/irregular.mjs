import "./elementwise.mjs";
import "./sorting.mjs";
import "./copies.mjs";
import "./fast-paths.mjs";
