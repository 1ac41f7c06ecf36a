// The packed package under bundlers and loaders, on Node and in Chromium. One file, so that all share one installation and one browser.
import "./on-node";
import "./in-chromium";
