// `hpts/compiled` is what the loops that the transformer emits call. Programs do not import it themselves.
export {};
