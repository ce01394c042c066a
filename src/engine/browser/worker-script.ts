/** What `new Worker` is given, to run the script at some URL. */
export interface WorkerScript {
  readonly url: URL | string;
  /** What the page's policy and the script's server must allow. */
  readonly needs: string;
  /** Call it once the worker has started or ended. */
  release(): void;
}

/**
 * A worker's script must have its page's origin, but may import from any. So a script of another origin is imported by
 * one line in a blob, or in a data URL where the page, being sandboxed, has no origin to give a blob.
 */
export function workerScript(url: URL | string): WorkerScript {
  const { href, origin, protocol } = new URL(url, globalThis.document?.baseURI ?? globalThis.location?.href);
  // Under the schemes of extensions and apps, a URL's origin need not read as its page's does. Deno has no origin.
  const isForeign = /^https?:$/.test(protocol) && origin !== (globalThis.origin ?? origin);
  if (!isForeign) return { url, needs: 'worker-src allows it', release() {} };

  const line = `import ${JSON.stringify(href)};`;
  const needs = (scheme: string): string => `CORS allows this page, and worker-src allows it and ${scheme}`;
  if (globalThis.origin === 'null') {
    return { url: `data:text/javascript,${encodeURIComponent(line)}`, needs: needs('data:'), release() {} };
  }
  const blob = URL.createObjectURL(new Blob([line], { type: 'text/javascript' }));
  return { url: blob, needs: needs('blob:'), release: () => URL.revokeObjectURL(blob) };
}
