import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { hardwareSource } from '../../scripts/shaders/preprocess.js';

const TOOL = fileURLToPath(new URL('../../tools/gpu-stats', import.meta.url));

/** What naga and Mesa's driver make of a kernel for RDNA 2. Counts are static: a loop's body counts once. */
export interface KernelStats {
  readonly instructions: number;
  readonly registers: number;
  readonly spilledRegisters: number;
  readonly scratchBytes: number;
  readonly workgroupBytes: number;
  readonly wavesPerSimd: number;
}

function runTool(file: string, ...flags: string[]): string {
  const folder = mkdtempSync(join(tmpdir(), 'triton-shader-'));
  try {
    const path = join(folder, `${file}.wgsl`);
    writeFileSync(path, hardwareSource(file));
    const { error, status, stdout, stderr } = spawnSync('python3', [TOOL, path, ...flags], {
      encoding: 'utf8',
      maxBuffer: 2 ** 26,
    });
    if (error) throw new ToolsMissing('Needs: python3');
    if (stderr.startsWith('Needs:')) throw new ToolsMissing(stderr.trim());
    if (status !== 0) throw new Error(`gpu-stats failed on ${file}.wgsl: ${stderr}`);
    return stdout;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

export class ToolsMissing extends Error {}

export function kernelStats(file: string): KernelStats {
  return JSON.parse(runTool(file)) as KernelStats;
}

export function machineCode(file: string): string {
  return runTool(file, '--asm');
}
