import { existsSync } from 'node:fs';
import { tmpdir } from 'node:os';
import type { GpuProbe, GpuSearch } from '../platform.js';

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

export async function searchGpus<Found>(probe: GpuProbe<Found>, wanted: 'hardware' | 'any'): Promise<GpuSearch<Found>> {
  const mayHaveHardware = process.platform !== 'linux' || LINUX_GPU_FILES.some((file) => existsSync(file));
  // Loading Dawn takes time, and its drivers write to the terminal.
  if (wanted === 'hardware' && !mayHaveHardware) return { missing: 'this machine has no GPU' };

  let dawn: typeof import('webgpu');
  try {
    dawn = await import('webgpu');
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    const cause = code === 'ERR_MODULE_NOT_FOUND' ? 'is not installed (npm install webgpu)' : `fails: ${message}`;
    return { missing: `WebGPU in Node needs the package "webgpu", which ${cause}` };
  }
  Object.assign(globalThis, dawn.globals);

  const chosenByUser = process.env.VK_ICD_FILENAMES ?? process.env.VK_DRIVER_FILES;
  const swiftShader = SWIFTSHADER_MANIFESTS.find((file) => existsSync(file));
  const drivers: Record<string, string>[] = [{}];
  if (wanted === 'any' && swiftShader && !chosenByUser) {
    drivers.splice(mayHaveHardware ? 1 : 0, 0, { VK_ICD_FILENAMES: swiftShader });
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
  const advice = "install a GPU driver, or Chromium for its software adapter (on Debian, the package 'chromium')";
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
