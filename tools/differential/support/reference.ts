// Builds and runs the binaries of tools/reference, which answer with the published crates.
import { spawnSync } from 'node:child_process';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

const CRATE = fileURLToPath(new URL('../../reference', import.meta.url));

const built = new Map<string, string>();

/** The path of a binary, after a release build. The first build takes some minutes. */
export function referenceBinary(name: string): string {
  let path = built.get(name);
  if (path === undefined) {
    const target = resolve(process.env.CARGO_TARGET_DIR || join(CRATE, 'target'));
    const flags = ['--release', '--locked', '--quiet', '--bin', name, '--target-dir', target];
    const { error, status } = spawnSync('cargo', ['build', ...flags], { cwd: CRATE, stdio: ['ignore', 2, 2] });
    if (error) throw new Error('comparing with the crates needs Rust, and cargo could not be run', { cause: error });
    if (status !== 0) throw new Error(`cargo could not build the binary ${name} of tools/reference`);
    path = join(target, 'release', process.platform === 'win32' ? `${name}.exe` : name);
    built.set(name, path);
  }
  return path;
}

export interface RunOptions {
  /** Standard input. */
  readonly input?: string;
  /** Exit statuses that are answers and not failures. */
  readonly statuses?: readonly number[];
}

/** Runs a binary to its end, and returns its standard output. */
export function runReference(
  name: string,
  args: readonly string[],
  { input, statuses = [0] }: RunOptions = {},
): string {
  const { error, status, stdout, stderr } = spawnSync(referenceBinary(name), args, {
    input,
    encoding: 'utf8',
    maxBuffer: Infinity,
  });
  if (status === null || !statuses.includes(status)) {
    throw new Error(`${name} ${args.join(' ')} failed: ${stderr}`, { cause: error });
  }
  return stdout;
}
