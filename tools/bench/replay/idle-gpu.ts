// As much of WebGPU as the backend calls. It computes nothing: all that is read from it is zero.
import { Submitter } from '../../../src/backend/webgpu/submitter.js';
import { InstantClock, ModelClock, type GpuClock } from './gpu-clock.js';
import { count, shared } from './setup.js';

const BINDING_BYTES = 2 ** 30;

const GLOBALS = {
  GPUBufferUsage: { MAP_READ: 1, MAP_WRITE: 2, COPY_SRC: 4, COPY_DST: 8, UNIFORM: 64, STORAGE: 128 },
  GPUMapMode: { READ: 1, WRITE: 2 },
  GPUShaderStage: { COMPUTE: 4 },
};

interface Commands {
  instructions: number;
  dispatches: number;
}

/** The pass that was dispatched on last. A dispatch names no cost, so `chargeDispatches` adds it afterwards. */
let lastCommands: Commands = { instructions: 0, dispatches: 0 };

function nothing(): void {}

function chargeDispatches(): void {
  const { encode } = Submitter.prototype;
  Submitter.prototype.encode = function (kernel, pipeline, bindGroup, work, firstGroup): number {
    const groups = encode.call(this, kernel, pipeline, bindGroup, work, firstGroup);
    lastCommands.instructions += groups * work.groupCost;
    return groups;
  };
}

function createBuffer(clock: GpuClock, { size }: GPUBufferDescriptor): object {
  let memory: ArrayBuffer | undefined;
  return {
    size,
    mapAsync(mode: number): Promise<void> {
      if (mode === GLOBALS.GPUMapMode.READ) count('readbacks');
      return clock.done();
    },
    getMappedRange: (): ArrayBuffer => (memory ??= new ArrayBuffer(size)),
    unmap: nothing,
    destroy: () => (memory = undefined),
  };
}

function createCommandEncoder(): object {
  const commands: Commands = { instructions: 0, dispatches: 0 };
  const pass = {
    setPipeline: nothing,
    setBindGroup: nothing,
    dispatchWorkgroups: () => (lastCommands = commands).dispatches++,
    end: nothing,
  };
  return { beginComputePass: () => pass, copyBufferToBuffer: nothing, clearBuffer: nothing, finish: () => commands };
}

function createDevice(limits: object): object {
  const { gpu } = shared().setup;
  const clock: GpuClock = gpu ? new ModelClock(gpu) : new InstantClock();
  const handle = (): object => ({});
  let written = new Uint8Array(0);
  const queue = {
    submit(lists: readonly Commands[]): void {
      if (lists.length > 0) count('submissions');
      const total = (what: keyof Commands): number => lists.reduce((sum, commands) => sum + commands[what], 0);
      count('dispatches', total('dispatches'));
      clock.submit(total('instructions'), total('dispatches'));
    },
    // A browser copies the data before it returns, which is the host's time.
    writeBuffer(
      _buffer: object,
      _offset: number,
      data: ArrayBuffer | BigUint64Array,
      first = 0,
      length?: number,
    ): void {
      const unit = 'BYTES_PER_ELEMENT' in data ? data.BYTES_PER_ELEMENT : 1;
      const all =
        'buffer' in data ? new Uint8Array(data.buffer, data.byteOffset, data.byteLength) : new Uint8Array(data);
      const bytes = all.subarray(unit * first, length === undefined ? undefined : unit * (first + length));
      if (bytes.length > written.length) written = new Uint8Array(bytes.length);
      written.set(bytes);
    },
    onSubmittedWorkDone: () => clock.done(),
  };
  return {
    limits,
    queue,
    features: new Set(),
    lost: new Promise(nothing),
    createBuffer: (descriptor: GPUBufferDescriptor) => createBuffer(clock, descriptor),
    createCommandEncoder,
    createBindGroup: handle,
    createBindGroupLayout: handle,
    createPipelineLayout: handle,
    createShaderModule: handle,
    createComputePipelineAsync: async () => ({}),
    pushErrorScope: nothing,
    popErrorScope: async () => null,
    destroy: nothing,
  };
}

/** Call once in a thread. */
export function createIdleGpu(): GPU {
  Object.assign(globalThis, GLOBALS);
  chargeDispatches();
  const limits = { maxStorageBufferBindingSize: BINDING_BYTES, maxBufferSize: BINDING_BYTES };
  const adapter = {
    info: { description: 'a GPU that replays' },
    features: new Set(),
    limits,
    requestDevice: async () => createDevice(limits),
  };
  return { requestAdapter: async () => adapter, wgslLanguageFeatures: new Set() } as unknown as GPU;
}
