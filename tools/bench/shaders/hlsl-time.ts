import { runTool } from './tool.js';

/** CPU seconds of one of Microsoft's compilers on naga's HLSL of each kernel, or null past the limit. */
export function hlslSeconds(
  files: readonly string[],
  compiler: 'dxc' | 'fxc',
  limitSeconds: number,
): (number | null)[] {
  const flags = ['--compiler', compiler, '--limit', String(limitSeconds)];
  const lines = runTool([process.execPath, '--import', 'tsx', 'tools/hlsl-time.ts', ...flags], files).trim();
  return lines.split('\n').map((line) => (JSON.parse(line) as { seconds: number | null }).seconds);
}
