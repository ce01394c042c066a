// Makes sure of what the checks on Firefox's WebGPU stack need: naga, Deno, and Mesa's Vulkan driver for the CPU.
// Usage: tsx tools/install-gpu-tools.ts FOLDER. Programs that are missing land in FOLDER/bin.
import { spawnSync } from 'node:child_process';
import { resolve } from 'node:path';
import { lavapipeManifest } from './conformance/deno-host.js';

const NAGA_VERSION = '30.0.1';
const DENO_VERSION = '2.9.6';

if (process.argv.length !== 3) {
  console.error('Usage: tsx tools/install-gpu-tools.ts FOLDER');
  process.exit(2);
}
const folder = resolve(process.argv[2]);
const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive', PATH: `${folder}/bin:${process.env.PATH}` };

function has(program: string): boolean {
  return spawnSync(program, ['--version'], { env }).status === 0;
}

function ensure(name: string, isPresent: () => boolean, ...commands: string[][]): void {
  if (isPresent()) return;
  console.log(`Installing ${name}…`);
  // Only the outcome counts: one source that cannot be reached fails apt's update, and need not fail the installation.
  for (const [command, ...args] of commands) spawnSync(command, args, { stdio: ['ignore', 'inherit', 'inherit'], env });
  if (isPresent()) return;
  console.error(`${name} could not be installed with: ${commands.at(-1)!.join(' ')}`);
  process.exitCode = 1;
}

ensure('naga', () => has('naga'), [
  'cargo',
  'install',
  `naga-cli@${NAGA_VERSION}`,
  '--locked',
  '--debug',
  '--root',
  folder,
]);
ensure('Deno', () => has('deno'), ['npm', 'install', '--global', '--prefix', folder, `deno@${DENO_VERSION}`]);
ensure(
  'lavapipe',
  () => lavapipeManifest() !== undefined,
  ['apt-get', 'update', '-qq'],
  ['apt-get', 'install', '-qq', '--no-install-recommends', 'mesa-vulkan-drivers', 'libvulkan1'],
);
