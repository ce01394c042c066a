// Deno's WebGPU is wgpu and naga, as in Firefox. The driver runs there as it is built for browsers.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { bundle } from '../build/bundle.js';
import { mayHaveHardware } from '../../src/engine/node/gpu.js';
import { ANSWER_MARK, fromLine, toLine, type Answer } from './deno-messages.js';
import type { Driver } from './hosts.js';

const VULKAN_DRIVERS = '/usr/share/vulkan/icd.d';

/** Of Mesa's Vulkan driver for the CPU. */
export function lavapipeManifest(): string | undefined {
  const file = existsSync(VULKAN_DRIVERS) && readdirSync(VULKAN_DRIVERS).find((name) => name.startsWith('lvp_icd'));
  return file ? join(VULKAN_DRIVERS, file) : undefined;
}

/** Without a GPU, lavapipe. What the user has set goes first. */
function variables(): NodeJS.ProcessEnv {
  const manifest = lavapipeManifest();
  if (mayHaveHardware() || !manifest) return process.env;
  const lavapipe = { DENO_WEBGPU_BACKEND: 'vulkan', VK_ICD_FILENAMES: manifest };
  return { ...lavapipe, XDG_RUNTIME_DIR: tmpdir(), ...process.env };
}

export async function withDenoDriver<Result>(use: (driver: Driver) => Promise<Result>): Promise<Result> {
  const folder = mkdtempSync(join(tmpdir(), 'triton-deno-'));
  try {
    await bundle({ platform: 'browser', input: { main: 'tools/conformance/deno-main.ts' }, outDir: folder });
    await bundle({ platform: 'browser', input: { worker: 'workers/worker.ts' }, outDir: folder });
    return await withProcess(folder, use);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

async function withProcess<Result>(folder: string, use: (driver: Driver) => Promise<Result>): Promise<Result> {
  const args = ['run', '--no-config', '--unstable-webgpu', `--allow-read=${folder}`, 'main.js'];
  const env = { ...variables(), DENO_NO_UPDATE_CHECK: '1' };
  const child = spawn(process.env.DENO_PATH ?? 'deno', args, { cwd: folder, env, stdio: ['pipe', 'pipe', 'inherit'] });
  await once(child, 'spawn').catch((cause) => {
    throw new Error('Deno was not found: install it, or set DENO_PATH', { cause });
  });
  // A call to a process that has ended is reported by the end of its output.
  child.stdin.on('error', () => {});
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();

  /** The checks make one call at a time. */
  const call = async (name: string, parameters: unknown[]): Promise<unknown> => {
    child.stdin.write(`${toLine([name, parameters])}\n`);
    for (let line = await lines.next(); !line.done; line = await lines.next()) {
      if (!line.value.startsWith(ANSWER_MARK)) {
        console.log(line.value);
        continue;
      }
      const { result, error } = fromLine(line.value.slice(ANSWER_MARK.length)) as Answer;
      if (error !== undefined) throw new Error(error);
      return result;
    }
    throw new Error('Deno has ended');
  };
  try {
    const get = (_: Driver, name: string): unknown =>
      name === 'then' ? undefined : (...all: unknown[]) => call(name, all);
    return await use(new Proxy({} as Driver, { get }));
  } finally {
    child.stdin.end();
  }
}
