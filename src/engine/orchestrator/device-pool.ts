import { transfer, type Remote } from 'comlink';
import type { Device, DeviceTraits } from '../../backend/device.js';
import type { MemoryLedger } from '../../backend/memory-ledger.js';
import { openLocalWasmDevice } from '../../backend/wasm/device.js';
import { connectWasmDevice } from '../../backend/wasm/remote.js';
import { openWebGpuDevice } from '../../backend/webgpu/open.js';
import { requireAdapter } from '../backend-choice.js';
import type { EngineSettings, Supervisor } from '../protocol.js';
import { withFaults, type Fault } from '../faults.js';
import type { WorkerOverrides } from '../worker-overrides.js';
import { WorkMeter } from './work-meter.js';
import { selfTest } from '../self-test.js';

/** The budget does not see a worker's JavaScript heap and stack, about 10 MiB. This keeps them a fraction of it. */
const BUDGET_BYTES_PER_DEFAULT_THREAD = 32 * 2 ** 20;

/** The devices of one backend. They are opened when first needed, and kept for later proofs. */
export abstract class DevicePool {
  /** What an injected fault does to the devices at present. */
  fault: Fault['kind'] | undefined;

  readonly meter = new WorkMeter();

  protected readonly opened: { readonly device: Device; readonly tested: Promise<void>; passed: boolean }[] = [];

  constructor(
    protected readonly settings: EngineSettings,
    protected readonly ledger: MemoryLedger,
    readonly overrides: WorkerOverrides = {},
  ) {}

  /** The devices among which a plan for this budget may choose. */
  abstract offer(budgetBytes: number): Promise<DeviceTraits[]>;

  /** Sets this many devices starting and testing, which they go on with while this thread is busy. */
  abstract start(count: number): Promise<void>;

  /** That many of the started devices, once each has passed its self-test. */
  async take(count: number): Promise<Device[]> {
    // The tests of the others must be over too, since they are charged to the ledger.
    await Promise.all(this.opened.map(({ tested }) => tested));
    return this.opened.slice(0, count).map(({ device }) => device);
  }

  /** Zeroes and frees all that the devices hold. */
  async reset(): Promise<void> {
    await Promise.all(this.opened.map(({ device }) => device.reset()));
  }

  protected add(opened: Device): void {
    const device = this.meter.watch(
      withFaults(
        this.overrides.wrapDevice?.(opened, opened.holdsTables ? 'webgpu' : 'wasm') ?? opened,
        () => this.fault,
      ),
    );
    const tested = selfTest(device).then(() => device.reset());
    const entry = { device, tested, passed: false };
    // `take` reports a failure.
    tested.then(() => (entry.passed = true)).catch(() => {});
    this.opened.push(entry);
  }
}

export class WasmPool extends DevicePool {
  constructor(
    settings: EngineSettings,
    ledger: MemoryLedger,
    overrides: WorkerOverrides,
    private readonly supervisor: Remote<Supervisor>,
  ) {
    super(settings, ledger, overrides);
  }

  async offer(budgetBytes: number): Promise<DeviceTraits[]> {
    const { threads, threadsChosen } = this.settings;
    const affordable = threadsChosen ? threads : Math.ceil(budgetBytes / BUDGET_BYTES_PER_DEFAULT_THREAD);
    // A device takes no memory until it is used.
    return Array<DeviceTraits>(Math.min(threads, affordable)).fill(openLocalWasmDevice(this.ledger));
  }

  async start(count: number): Promise<void> {
    while (this.opened.length < count) {
      // The self-test waits in the port until the worker has started.
      const { port1, port2 } = new MessageChannel();
      void this.supervisor.spawnDevice(transfer(port2, [port2]));
      port1.addEventListener('message', this.meter.wake);
      this.add(connectWasmDevice(port1, this.ledger));
    }
  }
}

export class GpuPool extends DevicePool {
  /** A GPU's limits are known only once it is open. */
  async offer(): Promise<DeviceTraits[]> {
    // A device that was lost between proofs has spoilt nothing, so it is replaced without a word.
    if (this.opened[0]?.passed) await this.opened[0].device.finish().catch(() => this.opened.pop());
    if (this.opened.length === 0) {
      // An adapter that has lain unused may have expired, so this is not the one that the engine started with.
      const { adapter } = await requireAdapter(this.overrides.gpu);
      const { gpuTimestamps: timestamps, gpu } = this.settings;
      const options = {
        ledger: this.ledger,
        limits: gpu.gpuLimits,
        tuning: gpu.gpuTuning,
        timestamps,
        onSubmission: this.meter.wake,
      };
      this.add(await openWebGpuDevice(adapter, options));
    }
    return [this.opened[0].device];
  }

  /** `offer` has started the one device. */
  async start(): Promise<void> {}
}
