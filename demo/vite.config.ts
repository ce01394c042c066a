import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vite';
import { docsPages } from './docs-pages.js';

export default defineConfig({
  root: fileURLToPath(new URL('.', import.meta.url)),
  // The built page works from any folder of any static server.
  base: './',
  plugins: [docsPages],
  worker: { format: 'es' },
  build: { target: 'es2022', assetsInlineLimit: 0, chunkSizeWarningLimit: 1000 },
});
