// Runs the comparisons with the crates that are named, or all but `deep`: npm run differential -- [NAME…]
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { PROJECT_ROOT } from '../build/bundle.js';

const folder = join(PROJECT_ROOT, 'tools/differential');
const known = readdirSync(folder)
  .filter((file) => file.endsWith('.ts') && file !== 'main.ts')
  .map((file) => basename(file, '.ts'));
const named = process.argv.slice(2);

const unknown = named.find((name) => !known.includes(name));
if (unknown !== undefined) {
  console.error(`There is no comparison "${unknown}". The names are ${known.join(', ')}.`);
  process.exit(2);
}

const failed = (named.length > 0 ? named : known.filter((name) => name !== 'deep')).filter((name) => {
  console.log(`\n== ${name}`);
  return (
    spawnSync(process.execPath, ['--import', 'tsx', join(folder, `${name}.ts`)], { stdio: 'inherit' }).status !== 0
  );
});
console.log(failed.length > 0 ? `\nFailed: ${failed.join(', ')}` : '\nNo disagreement with the crates.');
process.exitCode = failed.length > 0 ? 1 : 0;
