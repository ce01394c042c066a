import type { Device } from '../../src/backend/device.js';
import { sliceRows, type Region } from '../../src/backend/kernels.js';
import { gpuOverheadBytes, READBACK_BYTES, RESIDENT_BYTES } from '../../src/backend/webgpu/footprint.js';
import { SHADERS } from '../../src/generated/shaders.js';
import { openDevice, spy } from './webgpu.js';

const MEBI = 2 ** 20;

function table(device: Device, columns: number, rows: number): Region {
  return { buffer: device.allocate(columns * rows, 'test'), offset: 0, columns, rows, stride: rows };
}

async function readColumn(device: Device, region: Region) {
  const words = new BigUint64Array(region.rows);
  await device.read(region, [words]);
  return words;
}

async function codeOf(action: () => unknown) {
  try {
    await action();
    return 'no error';
  } catch (error) {
    return (error as { code: string }).code;
  }
}

/** The scenarios share a device, as compiling takes seconds on a software adapter. */
async function openWatched() {
  const seen = {
    pipelines: 0,
    bindGroups: 0,
    submissions: 0,
    parameterBytes: 0,
    existing: 0,
    uncharged: 0,
    unzeroed: 0,
  };
  const zeroed = new WeakSet<object>();
  let chargedBytes = () => Infinity;
  spy(GPUCommandEncoder.prototype, 'clearBuffer', ([buffer]) => zeroed.add(buffer as GPUBuffer));
  const opened = await openDevice({ limits: 'default' }, (gpu) => {
    spy(gpu, 'createComputePipelineAsync', () => seen.pipelines++);
    spy(gpu, 'createBindGroup', () => seen.bindGroups++);
    spy(gpu.queue, 'submit', ([lists]) => (seen.submissions += (lists as unknown[]).length));
    spy(gpu.queue, 'writeBuffer', (args) => (seen.parameterBytes += args[4] as number));
    spy(gpu, 'createBuffer', (_, result) => {
      const buffer = result as GPUBuffer;
      seen.existing += buffer.size;
      seen.uncharged = Math.max(seen.uncharged, seen.existing - chargedBytes());
      const unmap = buffer.unmap.bind(buffer);
      let range: ArrayBuffer | undefined;
      spy(buffer, 'getMappedRange', (_, mapped) => (range = mapped as ArrayBuffer));
      buffer.unmap = () => {
        if (new Uint8Array(range!).some((byte) => byte !== 0)) zeroed.delete(buffer);
        else zeroed.add(buffer);
        return unmap();
      };
      spy(buffer, 'destroy', () => {
        seen.existing -= buffer.size;
        if (!zeroed.has(buffer)) seen.unzeroed++;
      });
    });
  });
  chargedBytes = () => opened.ledger.usedBytes;
  spy(opened.ledger, 'release', () => (seen.uncharged = Math.max(seen.uncharged, seen.existing - chargedBytes())));
  return { ...opened, seen };
}

let shared: ReturnType<typeof openWatched> | undefined;

async function freshDevice() {
  const opened = await (shared ??= openWatched());
  await opened.device.reset();
  opened.ledger.begin(Infinity);
  opened.seen.submissions = opened.seen.bindGroups = opened.seen.parameterBytes = 0;
  return opened;
}

export async function interleavedReads() {
  const { device, seen } = await freshDevice();
  const [source, target] = [table(device, 1, 2), table(device, 1, 2)];
  const words = BigUint64Array.of(1n, 2n);
  device.write(source, [words]);
  words.set([10n, 20n]);
  device.write(target, [words]);
  const reads = [1, 2, 3].map(() => {
    device.run({ kernel: 'addScaled', source, target, factor: 2n });
    return readColumn(device, target);
  });
  device.free(target.buffer);
  const values = (await Promise.all(reads)).map((read) => [...read]);
  return { values, counters: { ...device.counters }, seen };
}

export async function longRead() {
  const { device } = await freshDevice();
  const words = BigUint64Array.from({ length: (2.5 * READBACK_BYTES) / 8 }, (_, index) => BigInt(index));
  const region = table(device, 1, words.length);
  device.write(region, [words]);
  const read = await readColumn(device, region);
  return { wrong: read.findIndex((word, index) => word !== words[index]), readbacks: device.counters.readbacks };
}

/** Under a budget for one buffer, each takes the place of one that queued calls still use. */
export async function successiveBuffers() {
  const { device, ledger, seen } = await freshDevice();
  ledger.begin(RESIDENT_BYTES + 8 * MEBI + 1024);
  const firsts = table(device, 1, 4);
  for (let index = 0; index < firsts.rows; index++) {
    const large = table(device, 1, MEBI);
    device.write(sliceRows(large, 0, 1), [BigUint64Array.of(BigInt(index + 1))]);
    device.run({ kernel: 'copy', source: sliceRows(large, 0, 1), target: sliceRows(firsts, index, 1) });
    device.free(large.buffer);
  }
  const heldBeforeWait = ledger.usedBytes - RESIDENT_BYTES;
  const values = [...(await readColumn(device, firsts))];
  const heldAfterWait = ledger.usedBytes - RESIDENT_BYTES;
  const overBudget = await codeOf(() => table(device, 2, MEBI));
  return { values, heldBeforeWait, heldAfterWait, overBudget, seen };
}

export async function resetAfterWork() {
  const { device, ledger, seen } = await freshDevice();
  const rows = 2 ** 12;
  for (const length of [rows / 4, rows]) {
    device.run({
      kernel: 'interpolate',
      source: table(device, 1, length),
      target: table(device, 1, length),
      offset: 7n,
    });
  }
  device.run({ kernel: 'merkle', nodes: table(device, 5, 4) });
  await device.finish();
  const overhead = ledger.peakBytes - 8 * (2.5 * rows + 20);
  await device.reset();
  const held = ledger.usedBytes - RESIDENT_BYTES;
  const kernels = Object.keys(SHADERS).length;
  return { overhead, bound: gpuOverheadBytes(rows), held, counters: device.counters, kernels, seen };
}

/** Calls far too long for the first submissions, of which only a few may be with the device at a time. */
export async function abandonedCall() {
  const { device, seen } = await freshDevice();
  await device.ready;
  const [source, state] = [table(device, 20, 2 ** 16), table(device, 6, 2 ** 16)];
  const groupsOfSubmission: number[] = [];
  let dispatches = 0;
  spy(GPUComputePassEncoder.prototype, 'dispatchWorkgroups', ([width, height]) => {
    dispatches++;
    groupsOfSubmission[seen.submissions] = (groupsOfSubmission[seen.submissions] ?? 0) + Number(width) * Number(height);
  });
  for (let call = 0; call < 50; call++) device.run({ kernel: 'absorb', source, state, first: true, last: true });
  // The few groups at the end of a call may go alone, and such a slight submission does not count.
  const submittedAtOnce = groupsOfSubmission.slice(0, seen.submissions).filter((groups) => groups > 100).length;
  dispatches = 0;
  await device.reset();
  return { submittedAtOnce, dispatchesAfterReset: dispatches };
}

export async function misuse() {
  const { device } = await freshDevice();
  const region = table(device, 1, 4);
  const tooLarge = await codeOf(() => device.allocate(device.maxBufferWords + 1, 'test'));
  device.free(region.buffer);
  const freed = await codeOf(() => device.run({ kernel: 'clear', target: region }));
  return { tooLarge, freed, afterwards: await codeOf(() => device.finish()) };
}

export type TimestampTrouble = 'none' | 'not asked' | 'no feature' | 'throw' | 'refusal' | 'mapping';

/** Compiles one kernel, and leaves the others pending. */
function compileOnly(
  gpu: GPUDevice,
  label: string,
  change: (descriptor: GPUComputePipelineDescriptor) => void = () => {},
) {
  const compile = gpu.createComputePipelineAsync.bind(gpu);
  gpu.createComputePipelineAsync = (descriptor) => {
    if (descriptor.label !== label) return new Promise(() => {});
    change(descriptor);
    return compile(descriptor);
  };
}

export async function withTimestamps(trouble: TimestampTrouble) {
  let querySets = 0;
  const { device } = await openDevice(trouble === 'not asked' ? {} : { timestamps: true }, (gpu) => {
    compileOnly(gpu, 'copy');
    if (trouble === 'no feature') Object.defineProperty(gpu, 'features', { value: new Set() });
    const create = gpu.createQuerySet.bind(gpu);
    gpu.createQuerySet = (descriptor) => {
      querySets++;
      if (trouble === 'throw') throw new Error('injected');
      return create(trouble === 'refusal' ? { ...descriptor, count: 2 ** 20 } : descriptor);
    };
    spy(gpu, 'createBuffer', (_, result) => {
      const buffer = result as GPUBuffer;
      if (trouble === 'mapping' && buffer.label === 'timestamps')
        buffer.mapAsync = () => Promise.reject(new Error('injected'));
    });
  });
  const [source, target] = [table(device, 1, 1), table(device, 1, 1)];
  const values = [];
  for (const word of [2n, 3n]) {
    device.write(source, [BigUint64Array.of(word)]);
    device.run({ kernel: 'copy', source, target });
    values.push(...(await readColumn(device, target)));
  }
  device.close();
  return { values, querySets, timed: Object.keys(device.counters.kernelSeconds ?? {}) };
}

export type Fault = 'loss' | 'validation' | 'memory' | 'compilation' | 'close';

/** WebGPU cannot be made to run out of memory safely, so its first scope is made to say that it has. */
function reportOutOfMemory(gpu: GPUDevice) {
  const pop = gpu.popErrorScope.bind(gpu);
  gpu.popErrorScope = () => {
    gpu.popErrorScope = pop;
    return pop().then(() => new GPUOutOfMemoryError('injected'));
  };
}

export async function suffer(fault: Fault) {
  const { device, gpu, ledger } = await openDevice({}, (opened) => {
    compileOnly(opened, 'clear', ({ compute }) => {
      if (fault === 'compilation') compute.entryPoint = 'missing';
    });
  });
  if (fault === 'memory') reportOutOfMemory(gpu);
  const region = table(device, 1, 4);
  device.run({ kernel: 'clear', target: region });
  if (fault === 'validation') device.write(sliceRows(region, 4, 1), [BigUint64Array.of(1n)]);
  const waits = [() => readColumn(device, region), () => device.finish(), () => device.ready].map(codeOf);
  if (fault === 'loss') gpu.destroy();
  if (fault === 'close') device.close();
  const codes = await Promise.all(waits);
  const later = [() => table(device, 1, 1), () => device.run({ kernel: 'clear', target: region })];
  codes.push(...(await Promise.all(later.map(codeOf))));
  device.free(region.buffer);
  codes.push(await codeOf(() => device.reset()));
  return { codes, held: ledger.usedBytes };
}
