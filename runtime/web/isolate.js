// Makes a page cross-origin isolated on a host that cannot send headers. Loaded by a <script> tag, it registers itself
// as a service worker and reloads the page once. As that worker, it adds the headers to what the host sends.
/* global window, document, location, self */
if (typeof window === "undefined") {
  self.addEventListener("install", () => self.skipWaiting());
  self.addEventListener("activate", event => event.waitUntil(self.clients.claim()));
  self.addEventListener("fetch", event => {
    if (!["document", "iframe", "worker", "sharedworker"].includes(event.request.destination)) return;
    event.respondWith(
      fetch(event.request).then(response => {
        // A redirect cannot be read, and its target comes by here in turn.
        if (response.status === 0) return response;
        const headers = new Headers(response.headers);
        headers.set("Cross-Origin-Opener-Policy", "same-origin");
        headers.set("Cross-Origin-Embedder-Policy", "require-corp");
        return new Response(response.body, { status: response.status, statusText: response.statusText, headers });
      }),
    );
  });
} else if (window.crossOriginIsolated) {
  sessionStorage.removeItem("hpts-reloaded");
} else if (navigator.serviceWorker !== undefined && sessionStorage.getItem("hpts-reloaded") === null) {
  // Where the headers do not help, as in another site's frame, the page is not reloaded again.
  navigator.serviceWorker
    .register(document.currentScript.src)
    .then(() => navigator.serviceWorker.ready)
    .then(() => {
      sessionStorage.setItem("hpts-reloaded", "1");
      location.reload();
    })
    .catch(error => console.warn("hpts: the service worker that isolates this page could not start.", error));
}
