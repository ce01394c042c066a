import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import type { GpuProbe, GpuSearch, GpuWanted } from '../platform.js';

/** An optional peer, which bundlers must not look for: they fail where it is not installed. */
const DAWN_PACKAGE = 'webgpu';

/** Through which Linux exposes GPUs: Mesa's drivers, NVIDIA's, and those of WSL. */
const LINUX_GPU_FILES = ['/dev/dri', '/dev/nvidiactl', '/dev/dxg'];

/** Chromium and Chrome bring SwiftShader, a Vulkan driver that runs on the CPU. */
const SWIFTSHADER_MANIFESTS = [
  '/usr/lib/chromium',
  '/usr/lib/chromium-browser',
  '/usr/lib64/chromium-browser',
  '/opt/google/chrome',
].map((folder) => `${folder}/vk_swiftshader_icd.json`);

/** Dawn crashes if its GPU object is collected while a device is in use. */
const instancesInUse: GPU[] = [];

export function mayHaveHardware(): boolean {
  return process.platform !== 'linux' || LINUX_GPU_FILES.some((file) => existsSync(file));
}

/** Dawn needs a Vulkan loader, which a machine without a GPU often lacks. The browser has one beside SwiftShader. */
export function vulkanLoaderVariables(): Record<string, string> {
  const manifest = process.env.VK_ICD_FILENAMES ?? swiftShaderManifest();
  if (mayHaveHardware() || !manifest || !existsSync(join(dirname(manifest), 'libvulkan.so.1'))) return {};
  return { LD_LIBRARY_PATH: [process.env.LD_LIBRARY_PATH, dirname(manifest)].filter(Boolean).join(':') };
}

function swiftShaderManifest(): string | undefined {
  return SWIFTSHADER_MANIFESTS.find((file) => existsSync(file));
}

/** Why there is no point in loading Dawn, if that can be told without. */
function obstacle(wanted: GpuWanted): string | undefined {
  try {
    if (!mayHaveHardware() && wanted === 'hardware') return 'this machine has no GPU';
  } catch (error) {
    // Deno throws where it lacks the permission.
    return `the GPU's device files may not be read: ${(error as Error).message}`;
  }
  try {
    createRequire(import.meta.url).resolve(/* webpackIgnore: true */ DAWN_PACKAGE);
    return undefined;
  } catch {
    return 'WebGPU in Node needs the package "webgpu", which is not installed (npm install webgpu)';
  }
}

export function mayLoadDawn(wanted: GpuWanted): boolean {
  return obstacle(wanted) === undefined;
}

export async function searchGpus<Found>(probe: GpuProbe<Found>, wanted: GpuWanted): Promise<GpuSearch<Found>> {
  const missing = obstacle(wanted);
  if (missing) return { missing };
  const dawn = (await import(/* webpackIgnore: true */ /* @vite-ignore */ DAWN_PACKAGE)) as typeof import('webgpu');
  Object.assign(globalThis, dawn.globals);

  const chosenByUser = process.env.VK_ICD_FILENAMES ?? process.env.VK_DRIVER_FILES;
  const swiftShader = swiftShaderManifest();
  const drivers: Record<string, string>[] = [{}];
  if (wanted === 'any' && swiftShader && !chosenByUser) {
    drivers.splice(mayHaveHardware() ? 1 : 0, 0, { VK_ICD_FILENAMES: swiftShader });
  }
  for (const driver of drivers) {
    // Mesa's device selection complains where there is no runtime folder.
    const found = await withVariables({ XDG_RUNTIME_DIR: tmpdir(), ...driver }, async () => {
      const gpu = dawn.create([]);
      instancesInUse.push(gpu);
      return probe(gpu);
    });
    if (found) return { found };
  }
  const advice = "install a GPU driver, or Chromium for its software adapter (on Debian, 'chromium' and 'libvulkan1')";
  return { missing: `there is no WebGPU adapter${wanted === 'any' ? `: ${advice}` : ''}` };
}

/** Sets those variables that the user has not, while `work` runs. */
async function withVariables<Result>(variables: Record<string, string>, work: () => Promise<Result>): Promise<Result> {
  const names = Object.keys(variables).filter((name) => !process.env[name]);
  for (const name of names) process.env[name] = variables[name];
  try {
    return await work();
  } finally {
    for (const name of names) delete process.env[name];
  }
}
