/** For the source, run as it is. The build replaces this module with one that names the worker beside the bundle. */
export function workerUrl(): URL {
  return new URL('../../../dist/node/worker.js', import.meta.url);
}
