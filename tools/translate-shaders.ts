// Passes every built kernel, in both tunings, through naga's writers for Windows and for Apple's systems.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { sizesFor } from '../src/backend/webgpu/limits.js';
import { withSizes } from '../src/backend/webgpu/shader.js';
import { SHADERS } from '../src/generated/shaders.js';

const WRITERS = { hlsl: ['--shader-model', '51'], metal: ['--metal-version', '2.0'] };

const folder = mkdtempSync(join(tmpdir(), 'triton-naga-'));
const counts = { passed: 0, failed: 0 };
try {
  for (const [name, { source }] of Object.entries(SHADERS)) {
    for (const tuning of ['hardware', 'software'] as const) {
      const path = join(folder, `${name}.wgsl`);
      writeFileSync(path, withSizes(source, sizesFor(tuning)));
      for (const [language, flags] of Object.entries(WRITERS)) {
        const args = [path, join(folder, `${name}.${language}`), ...flags];
        const { error, status, stderr } = spawnSync('naga', args, { encoding: 'utf8' });
        if (error) throw new Error('naga was not found: cargo install naga-cli --locked', { cause: error });
        counts[status === 0 ? 'passed' : 'failed']++;
        // A kernel is one line, which a message would quote whole.
        if (status !== 0) console.log(`FAIL ${name}, tuned for ${tuning}, to ${language}: ${stderr.slice(0, 1000)}`);
      }
    }
  }
} finally {
  rmSync(folder, { recursive: true, force: true });
}
console.log(`${counts.passed} passed, ${counts.failed} failed`);
process.exitCode = Number(counts.failed > 0);
