// An extension may load only its own files, so the package's browser build is copied in. No bundler is needed.
import { cpSync, rmSync } from 'node:fs';

const target = new URL('triton-webgpu', import.meta.url);
rmSync(target, { recursive: true, force: true });
cpSync(new URL('dist/browser', import.meta.resolve('triton-webgpu/package.json')), target, { recursive: true });
console.log('Now load this folder in chrome://extensions, with "Load unpacked".');
