import { counterweight } from '#platform/memory';
import type { Device } from '../../backend/device.js';
import { MemoryLedger } from '../../backend/memory-ledger.js';
import { connectWasmDevice, type TimedResult } from '../../backend/wasm/remote.js';
import { openWebGpuDevice } from '../../backend/webgpu/open.js';
import { requireAdapter } from '../backend-choice.js';
import type { AttemptRequest, EngineSettings } from '../protocol.js';
import { endpointOf, type LineEnd } from '../relay.js';
import { selfTest } from '../self-test.js';
import type { BackendName } from '../types.js';
import type { WorkerOverrides } from '../worker-overrides.js';
import type { SpanLog } from './span-log.js';
import { WorkMeter } from './work-meter.js';

/** One orchestrator's devices, which it keeps between proofs, and its ledger. */
export class Devices {
  readonly ledger = new MemoryLedger();
  readonly meter = new WorkMeter();

  readonly #settings: EngineSettings;
  readonly #overrides: WorkerOverrides;
  readonly #spans: SpanLog;
  readonly #wasmWorkers = new Map<number, Device>();
  #gpu: Promise<Device> | undefined;

  constructor(settings: EngineSettings, overrides: WorkerOverrides, spans: SpanLog) {
    this.#settings = settings;
    this.#overrides = overrides;
    this.#spans = spans;
    this.meter.onWork = (start, end) => spans.addOwn('work', start, end, ' at work');
  }

  connectWasmWorker(number: number, line: LineEnd): void {
    const onResult = ({ start, end, kernelSeconds }: TimedResult): void => {
      this.meter.wake();
      const [longest] = Object.entries(kernelSeconds).sort(([, a], [, b]) => b - a);
      this.#spans.add({ track: `Wasm worker ${number + 1}`, name: longest?.[0] ?? 'memory', start, end });
    };
    const device = connectWasmDevice(endpointOf(line), this.ledger, onResult, counterweight);
    this.#wasmWorkers.set(number, this.#watched(device, 'wasm'));
  }

  /** Resolves once it has passed its self-test. */
  gpu(): Promise<Device> {
    return (this.#gpu ??= this.#openGpu());
  }

  /** Resolves once each has passed its self-test. */
  async take(wanted: AttemptRequest['devices']): Promise<Device[]> {
    if (wanted === 'webgpu') {
      // A device that was lost between proofs has spoilt nothing, so it is replaced without a word.
      await (await this.gpu()).finish().catch(() => (this.#gpu = undefined));
      return [await this.gpu()];
    }
    const devices = wanted.map((number) => this.#wasmWorkers.get(number)!);
    // A worker answers only after its self-test.
    await Promise.all(devices.map((device) => device.reset()));
    return devices;
  }

  async #openGpu(): Promise<Device> {
    const { gpuTimestamps: timestamps, gpu } = this.#settings;
    // An adapter that has lain unused may have expired, so this is not the one that the engine started with.
    const { adapter } = await requireAdapter(this.#overrides.gpu);
    const onSubmission = (start: number, end: number): void => {
      this.meter.wake();
      this.#spans.addOwn('submission', start, end, 'GPU');
    };
    const options = { ledger: this.ledger, limits: gpu.gpuLimits, tuning: gpu.gpuTuning, timestamps, onSubmission };
    const device = this.#watched(await (this.#overrides.openGpuDevice ?? openWebGpuDevice)(adapter, options), 'webgpu');
    await selfTest(device);
    await device.reset();
    return device;
  }

  #watched(device: Device, backend: BackendName): Device {
    return this.meter.watch(this.#overrides.wrapDevice?.(device, backend) ?? device);
  }
}
