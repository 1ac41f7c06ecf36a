// `hpts/worker` is what the scripts that a bundler's plugin makes for teams call. Programs do not import it themselves.
export {};
