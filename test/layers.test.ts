import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { expect, test } from 'vitest';

const ROOT = new URL('../', import.meta.url);

const read = (path: string) => readFileSync(new URL(path, ROOT), 'utf8');

/** `src/math/packed/gcd.ts` lies in `math`, and `src/errors.js` in `errors`. */
const layerOf = (path: string) => path.split('/')[1].replace(/\.[jt]s$/, '');

/** The manual's table of the source is the rule, so the two cannot drift apart. */
const layers = read('docs/architecture.md')
  .split('\n')
  .filter((line) => line.startsWith('| `src/'))
  .flatMap((row) => row.split('|')[1].match(/src\/[\w.-]+/g)!)
  .map(layerOf);

const files = readdirSync(new URL('src', ROOT), { recursive: true, encoding: 'utf8' })
  .map((name) => `src/${name.replaceAll('\\', '/')}`)
  .filter((path) => path.endsWith('.ts'));

function importsAgainstTheOrder(path: string, source: string) {
  return [...source.matchAll(/\b(?:from|import)\s*\(?'(\.[^']*)'/g)]
    .map(([, specifier]) => posix.join(posix.dirname(path), specifier))
    .filter((target) => !target.startsWith('src/') || layers.indexOf(layerOf(target)) > layers.indexOf(layerOf(path)))
    .map((target) => `${path} imports ${target}`);
}

test('the manual lists every folder of the source, once', () => {
  expect(layers.toSorted()).toEqual([...new Set(files.map(layerOf))].toSorted());
});

test('a folder imports only from those listed before it', () => {
  expect(files.flatMap((path) => importsAgainstTheOrder(path, read(path)))).toEqual([]);
});

test.each([
  "import { Sponge } from '../hash/sponge.js';",
  "import type { Claim } from '../codec/claim.js';",
  "export { run } from '../vm/run.js';",
  "const { run } = await import('../vm/run.js');",
  "import { mock } from '../../test/support/proving.js';",
])('math may not say: %s', (line) => {
  expect(importsAgainstTheOrder('src/math/field.ts', line)).toHaveLength(1);
});
