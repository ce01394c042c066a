// A Vite plugin that serves the README and the docs as pages beside the demo, under docs/.
import { marked } from 'marked';
import { readdirSync, readFileSync } from 'node:fs';
import type { Plugin } from 'vite';

const ROOT = new URL('..', import.meta.url);

const STYLE = `:root { color-scheme: light dark; font: 1rem/1.55 system-ui, sans-serif; }
body { max-width: 56rem; margin: 0 auto; padding: 1rem; overflow-wrap: break-word; }
pre, table { display: block; overflow-x: auto; } img { max-width: 100%; }
pre { padding: 0.75rem; border-radius: 0.5rem; background: #8882; }
table { border-collapse: collapse; } th, td { padding: 0.25rem 0.625rem; border: 1px solid #8885; }`;

/** As GitHub makes it, which is what the docs' links expect. */
function anchorOf(heading: string): string {
  return heading
    .replace(/<[^>]*>|&#?\w+;/g, '')
    .toLowerCase()
    .replace(/[^\p{L}\p{N} _-]/gu, '')
    .replaceAll(' ', '-');
}

function pageOf(path: string): string {
  const body = marked
    .parse(readFileSync(new URL(path, ROOT), 'utf8'), { async: false })
    .replace(/<(h\d)>(.*)<\/h\d>/g, (_, tag: string, text: string) => `<${tag} id="${anchorOf(text)}">${text}</${tag}>`)
    .replace(/(href|src)="docs\//g, '$1="')
    .replace(/href="([\w-]+)\.md/g, 'href="$1.html')
    // Links into the source lead nowhere here.
    .replace(/<a href="(?!https:|#|[\w-]+\.html)[^"]*">(.*?)<\/a>/gs, '$1');
  return `<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>triton-webgpu: docs</title><link rel="icon" href="../icon.svg"><style>${STYLE}</style>
<nav><a href="../index.html">Demo</a> · <a href="index.html">Docs</a></nav><main>${body}</main></html>`;
}

/** The content of each file, by its path on the site. */
function files(): Map<string, () => string | Buffer> {
  const found = new Map<string, () => string | Buffer>([['docs/index.html', () => pageOf('README.md')]]);
  for (const path of readdirSync(new URL('docs', ROOT)).map((name) => `docs/${name}`)) {
    if (path.endsWith('.md')) found.set(path.replace(/md$/, 'html'), () => pageOf(path));
    if (path.endsWith('.png')) found.set(path, () => readFileSync(new URL(path, ROOT)));
  }
  return found;
}

export const docsPages: Plugin = {
  name: 'docs-pages',
  generateBundle() {
    for (const [fileName, content] of files()) this.emitFile({ type: 'asset', fileName, source: content() });
  },
  configureServer({ middlewares }) {
    middlewares.use(({ url = '' }, response, next) => {
      const content = files().get(url.slice(1));
      if (!content) return next();
      response.writeHead(200, { 'content-type': url.endsWith('.png') ? 'image/png' : 'text/html' }).end(content());
    });
  },
};
