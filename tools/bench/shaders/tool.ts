import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PROJECT_ROOT } from '../../build/bundle.js';
import { hardwareSource } from '../../build/wgsl/preprocess.js';

export class ToolsMissing extends Error {}

/** Runs a tool of the project on the hardware tuning of these kernels, and returns what it prints. */
export function runTool([program, ...args]: readonly string[], files: readonly string[]): string {
  const folder = mkdtempSync(join(tmpdir(), 'triton-shader-'));
  try {
    const paths = files.map((file) => join(folder, `${file}.wgsl`));
    files.forEach((file, index) => writeFileSync(paths[index], hardwareSource(file)));
    const options = { cwd: PROJECT_ROOT, encoding: 'utf8', maxBuffer: 2 ** 26 } as const;
    const { error, status, stdout, stderr } = spawnSync(program, [...args, ...paths], options);
    if (error) throw new ToolsMissing(`Needs: ${program}`);
    if (stderr.startsWith('Needs:')) throw new ToolsMissing(stderr.trim());
    if (status !== 0) throw new Error(`${args.join(' ')} failed on ${files.join(', ')}: ${stderr}`);
    return stdout;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
