import { readFileSync } from 'node:fs';
import { COMMANDS, FLAGS, type CommandName, type Flag } from './flags.js';
import { alignColumns } from './table.js';

/** Both src/cli and dist/node lie two levels below the package's root. */
export function version(): string {
  const manifest = readFileSync(new URL('../../package.json', import.meta.url), 'utf8');
  return (JSON.parse(manifest) as { version: string }).version;
}

export function helpText(command?: CommandName): string {
  return command ? commandHelp(command) : overview();
}

function overview(): string {
  const commands = Object.entries(COMMANDS).map(([name, { help }]) => [`  ${name}`, help]);
  return `Run, prove and verify Triton VM programs, on WebGPU or Wasm.

Usage: triton-webgpu COMMAND [FLAGS]

Commands:
${alignColumns([...commands, ['  help COMMAND', 'Print the flags of a command']], 2)}

Flags:
  -h, --help     Print help
  -V, --version  Print the version

Examples:
  triton-webgpu run --program sum.tasm --input 42,58
  triton-webgpu prove --program sum.tasm --input 42,58 --memory-budget 256MiB
  triton-webgpu verify --claim triton.claim --proof triton.proof

Exit status: 0 on success; 1 for a bad file, a crash or an invalid proof; 2 for bad usage.`;
}

function commandHelp(command: CommandName): string {
  const rows = COMMANDS[command].flags.map((name) => {
    const { value, help }: Flag<unknown> = FLAGS[name];
    return [`  --${name}${value ? ` ${value}` : ''}`, help];
  });
  return `${COMMANDS[command].help}.

Usage: triton-webgpu ${command} [FLAGS]

Flags:
${alignColumns(rows, 2)}

A FILE of - is standard input or standard output.`;
}
