// How long Windows takes to compile WGSL, with no Windows present.
//
//   npx tsx tools/hlsl-time.ts KERNEL.wgsl… [--compiler dxc|fxc] [--limit SECONDS]
//
// Each kernel (complete WGSL, entry point `main`) goes through naga to HLSL, as in Firefox, and then through Microsoft's
// compiler under Wine. The compilers come with the npm package `webgpu`. A line of JSON gives the CPU seconds of each,
// or null where the limit passed on the wall.
import { spawnSync, type SpawnSyncOptions } from 'node:child_process';
import { closeSync, existsSync, mkdtempSync, openSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';

const NEEDS =
  'Needs: apt-get install --no-install-recommends wine wine64 gcc-mingw-w64-x86-64-win32; cargo install naga-cli --locked';
const LIBRARIES: Record<string, string> = { dxc: 'dxcompiler.dll', fxc: 'd3dcompiler_47.dll' };

function besideTool(path: string): string {
  return fileURLToPath(new URL(path, import.meta.url));
}

/** The output, or undefined past the time limit. It goes to a file, since Wine's server would hold a pipe open. */
function run(folder: string, [command, ...args]: string[], options: SpawnSyncOptions = {}): string | undefined {
  const path = join(folder, 'output');
  const output = openSync(path, 'w');
  const { error, status } = spawnSync(command, args, { ...options, stdio: ['ignore', output, output] });
  closeSync(output);
  const code = (error as NodeJS.ErrnoException | undefined)?.code;
  if (code === 'ETIMEDOUT') return undefined;
  if (code === 'ENOENT') throw new Error(NEEDS);
  if (status !== 0) throw new Error(`${command} failed: ${error?.message ?? readFileSync(path, 'utf8')}`);
  return readFileSync(path, 'utf8');
}

function main(folder: string): void {
  const { values, positionals: kernels } = parseArgs({
    allowPositionals: true,
    options: { compiler: { type: 'string', default: 'dxc' }, limit: { type: 'string', default: '30' } },
  });
  const { compiler } = values;
  const timeout = Math.ceil(1000 * Number(values.limit));
  if (kernels.length === 0 || !Object.hasOwn(LIBRARIES, compiler) || !(timeout > 0 && timeout < Infinity)) {
    throw new Error('Usage: hlsl-time.ts KERNEL.wgsl… [--compiler dxc|fxc] [--limit SECONDS]');
  }
  const library = besideTool(`../node_modules/webgpu/dist/win32-x64/${LIBRARIES[compiler]}`);
  if (!existsSync(library)) throw new Error('Needs: npm install, for the compilers in the package "webgpu"');

  const [program, hlsl] = [join(folder, 'hlsl-time.exe'), join(folder, 'kernel.hlsl')];
  run(folder, ['x86_64-w64-mingw32-gcc', '-O1', '-o', program, besideTool('hlsl-time.c'), '-lole32']);
  // Wine has an FXC of its own, and would offer to download .NET and a browser.
  const overrides = { WINEDLLOVERRIDES: 'd3dcompiler_47=n;mscoree=;mshtml=', WINEDEBUG: '-all' };
  const env = { ...process.env, ...overrides, WINEPREFIX: join(tmpdir(), 'triton-hlsl-wine') };
  // The first start sets Wine's folder up, which no kernel should be charged for.
  run(folder, ['wine', 'cmd', '/c', 'exit'], { env });
  for (const path of kernels) {
    run(folder, ['naga', path, hlsl, '--shader-model', '51']);
    const output = run(folder, ['wine', program, `Z:${library}`, `Z:${hlsl}`], { env, timeout, killSignal: 'SIGKILL' });
    // Wine may have printed warnings first.
    const seconds = output === undefined ? null : Number(output.trim().split('\n').at(-1));
    console.log(JSON.stringify({ kernel: basename(path, '.wgsl'), compiler, seconds }));
  }
}

const folder = mkdtempSync(join(tmpdir(), 'triton-hlsl-'));
try {
  main(folder);
} catch (error) {
  console.error((error as Error).message);
  process.exitCode = 1;
} finally {
  rmSync(folder, { recursive: true, force: true });
}
