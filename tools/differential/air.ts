// Exports the constraints from the crates again, and compares them with src/air/generated. With --write it replaces
// those files. That the constraints evaluate as the crate's do is checked by tables.ts.
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { runReference } from './support/reference.js';

const COMMITTED = fileURLToPath(new URL('../../src/air/generated', import.meta.url));

/** Git may have checked the committed files out with other line ends. */
function read(folder: string, name: string): string | undefined {
  if (!readdirSync(folder).includes(name)) return undefined;
  return readFileSync(join(folder, name), 'utf8').replaceAll('\r\n', '\n');
}

function compare(): void {
  const fresh = mkdtempSync(join(tmpdir(), 'triton-air-'));
  try {
    runReference('export-air', [fresh]);
    const names = [...new Set([...readdirSync(fresh), ...readdirSync(COMMITTED)])];
    const stale = names.filter((name) => read(fresh, name) !== read(COMMITTED, name));
    for (const name of stale) console.error(`disagreement: src/air/generated/${name}`);
    console.log(`air: ${names.length} exported files, ${stale.length} disagreements with the crates`);
    process.exitCode = stale.length > 0 ? 1 : 0;
  } finally {
    rmSync(fresh, { recursive: true });
  }
}

if (process.argv.includes('--write')) runReference('export-air', [COMMITTED]);
else compare();
