import { readFile } from 'node:fs/promises';
import { createServer, type IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname, join } from 'node:path';
import { bundle, PROJECT_ROOT } from '../../tools/build/bundle.js';

export interface Site {
  /** Ends with a slash. */
  readonly url: string;
  close(): Promise<void>;
}

export interface Reply {
  readonly body: string | Uint8Array;
  /** The extension that gives the content type, such as `.js`. */
  readonly extension: string;
  readonly headers?: Readonly<Record<string, string>>;
}

const CONTENT_TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.json': 'application/json',
  '.svg': 'image/svg+xml',
};

/** Serves on a free port of this machine, with no COOP or COEP headers. Where `answer` gives nothing, 404. */
export async function serve(
  answer: (path: string, request: IncomingMessage) => Promise<Reply | undefined>,
): Promise<Site> {
  const server = createServer(async (request, response) => {
    try {
      const reply = await answer(new URL(request.url ?? '/', 'http://localhost').pathname, request);
      if (!reply) return void response.writeHead(404).end();
      const type = CONTENT_TYPES[reply.extension] ?? 'application/octet-stream';
      response.writeHead(200, { 'content-type': type, ...reply.headers }).end(reply.body);
    } catch (error) {
      response.writeHead(500, { 'content-type': 'text/plain' }).end(String(error));
    }
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/`,
    close: () => new Promise((resolve) => server.close(() => resolve()).closeAllConnections()),
  };
}

/** The file at a URL's path, which the URL parser has already cleared of `..`. */
export async function fileReply(folder: string, path: string): Promise<Reply | undefined> {
  const file = join(folder, path.endsWith('/') ? `${path}index.html` : path);
  const body = await readFile(file).catch(() => undefined);
  return body && { body, extension: extname(file) };
}

export function serveFolder(folder: string): Promise<Site> {
  return serve((path) => fileReply(folder, path));
}

/**
 * An empty page at `/`, the built package under `/dist/`, and every `.ts` file of the project at its own path, bundled
 * from source. Each such module is a bundle of its own, so a page should import one.
 */
export function serveProject(): Promise<Site> {
  const bundles = new Map<string, Promise<Reply>>();
  const bundled = (path: string): Promise<Reply> => {
    if (!bundles.has(path)) bundles.set(path, bundleReply(path));
    return bundles.get(path)!;
  };
  return serve(async (path) => {
    if (path === '/') return { body: '<!doctype html><title>triton-webgpu</title>', extension: '.html' };
    if (path.startsWith('/dist/')) return fileReply(PROJECT_ROOT, path);
    if (path.endsWith('/worker.js')) return bundled('/workers/worker.ts');
    return path.endsWith('.ts') ? bundled(path) : undefined;
  });
}

async function bundleReply(path: string): Promise<Reply> {
  const [{ code }] = await bundle({ platform: 'browser', input: { module: path } });
  return { body: code, extension: '.js' };
}
