/** A browser cannot tell a proxy from its target, so the constructor is made to keep a list. Returns the test. */
export function watchProxies(): (value: unknown) => boolean {
  const proxies = new WeakSet<object>();
  const { revocable } = Proxy;
  Proxy.revocable = (target, handler) => {
    const made = revocable(target, handler);
    proxies.add(made.proxy);
    return made;
  };
  globalThis.Proxy = new Proxy(Proxy, {
    construct(stock, [target, handler]: [object, ProxyHandler<object>]) {
      const proxy = new stock(target, handler);
      proxies.add(proxy);
      return proxy;
    },
  });
  return value => proxies.has(value as object);
}
