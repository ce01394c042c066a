import { onAssignment } from '#platform/threads';
import type { Device } from '../../src/backend/device.js';
import { openLocalWasmDevice } from '../../src/backend/wasm/device.js';
import { openWebGpuDevice } from '../../src/backend/webgpu/open.js';
import { serveWorker } from '../../src/engine/serve-worker.js';
import { withFaults, withMembers } from './faulty-device.js';
import type { Fault, ThreadScript } from './scripted-platform.js';

let script: ThreadScript;
let fault: Fault['kind'] | undefined;
let holding = false;

onAssignment((assignment) => {
  script = (assignment as unknown as { script: ThreadScript }).script;
  if (script.fault?.stage === 'self-test') fault = script.fault.kind;
});

const limits = { maxStorageBufferBindingSize: 2 ** 27, maxBufferSize: 2 ** 27 };
const posingGpu = { requestAdapter: async () => ({ info: { description: 'a posing GPU' }, limits }) };

/** Runs each kernel of the timed run so many times. */
function withTimedRunRepeated(device: Device, repeats: number): Device {
  let timing = false;
  return withMembers(device, {
    allocate: (words, label) => ((timing = label === 'the timed run'), device.allocate(words, label)),
    run(call) {
      for (let left = timing ? repeats : 1; left > 0; left--) device.run(call);
    },
  });
}

/** Each wait of a held job takes a second, and a proof has about a hundred. */
function withHold(device: Device): Device {
  return withMembers(device, {
    async finish() {
      if (holding) await new Promise((resolve) => setTimeout(resolve, 1000));
      return device.finish();
    },
  });
}

serveWorker({
  get gpu() {
    return script.posesAsGpu ? (posingGpu as unknown as GPU) : undefined;
  },
  async openGpuDevice(adapter, options) {
    if (script.gpuSpeed === 'stuck') await new Promise(() => {});
    const device = script.posesAsGpu
      ? withMembers(openLocalWasmDevice(options.ledger), {
          holdsMatrices: true,
          maxBufferWords: 2 ** 24,
          borrower: undefined,
        })
      : await openWebGpuDevice(adapter, options);
    return withTimedRunRepeated(device, script.gpuSpeed === 'fast' ? 0 : script.gpuSpeed === 'slow' ? 100 : 1);
  },
  wrapDevice: (device, backend) => withFaults(backend === 'wasm' ? withHold(device) : device, () => fault),
  onStage(stage, { job }) {
    if (stage === 'execution') [fault, holding] = [script.fault?.stage === 'self-test' ? fault : undefined, false];
    holding ||= stage === script.holdAt?.stage && job === script.holdAt.job;
    if (stage !== script.fault?.stage || job !== (script.fault.job ?? job)) return;
    fault = script.fault.kind;
    if (fault === 'crash') (globalThis.process?.exit ?? close)();
  },
});
