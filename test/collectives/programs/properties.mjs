import "./moves.mjs";
import "./reductions.mjs";
import "./faults.mjs";
