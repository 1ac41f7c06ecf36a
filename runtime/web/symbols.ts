// Not every browser has these yet. Compilers that rewrite `using` fall back on the same registered symbols.
for (const name of ["dispose", "asyncDispose"] as const)
  (Symbol as { dispose: symbol; asyncDispose: symbol })[name] ??= Symbol.for(`Symbol.${name}`);

export {};
