// Writes the declarations to dist/types, and a copy for `require` to dist/require.
import { execFileSync } from 'node:child_process';
import { cpSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PROJECT_ROOT } from './bundle.js';

const [types, forRequire] = ['types', 'require'].map((name) => join(PROJECT_ROOT, 'dist', name));
for (const folder of [types, forRequire]) rmSync(folder, { recursive: true, force: true });

const compiler = join(PROJECT_ROOT, 'node_modules/typescript/bin/tsc');
execFileSync(process.execPath, [compiler, '--project', join(PROJECT_ROOT, 'tools/build/tsconfig.types.json')], {
  stdio: 'inherit',
});

// For a CommonJS file, TypeScript wants CommonJS declarations.
cpSync(types, forRequire, { recursive: true });
writeFileSync(join(forRequire, 'package.json'), '{ "type": "commonjs" }\n');
