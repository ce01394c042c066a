import { runTool } from './tool.js';

const TOOL = ['python3', 'tools/gpu-stats'];

/** What naga and Mesa's driver make of a kernel for RDNA 2. Counts are static: a loop's body counts once. */
export interface KernelStats {
  readonly instructions: number;
  readonly registers: number;
  readonly spilledRegisters: number;
  readonly scratchBytes: number;
  readonly workgroupBytes: number;
  readonly wavesPerSimd: number;
}

export function kernelStats(file: string): KernelStats {
  return JSON.parse(runTool(TOOL, [file])) as KernelStats;
}

export function machineCode(file: string): string {
  return runTool([...TOOL, '--asm'], [file]);
}
