export interface PluginOptions {
  /**
   * Adds `hpts-isolate.js` to the output: a service worker that lets a page have several workers on a host that cannot
   * send headers. Vite puts its `<script>` tag in each page; with another bundler, add that yourself.
   */
  readonly isolate?: boolean | undefined;
}
