// For tests and benchmarks. No public option reaches these.
import type { Device } from '../backend/device.js';
import { TritonError } from '../errors.js';
import type { Stage } from './types.js';

/** From this stage on, every device misbehaves. At 'execution', that includes a new device's self-test. */
export interface Fault {
  readonly kind: 'wrong result' | 'lost device' | 'failed allocation';
  readonly stage: Stage;
}

/** The device, with the fault that `current` gives at the time of each call. */
export function withFaults(device: Device, current: () => Fault['kind'] | undefined): Device {
  const check = (): void => {
    if (current() === 'lost device') throw new TritonError('DEVICE_LOST', 'the device was lost (injected)');
    if (current() === 'failed allocation') throw new TritonError('ALLOCATION_FAILED', 'out of memory (injected)');
  };
  return {
    holdsTables: device.holdsTables,
    maxBufferWords: device.maxBufferWords,
    get counters() {
      return device.counters;
    },
    allocate(words, label) {
      check();
      return device.allocate(words, label);
    },
    free: (buffer) => device.free(buffer),
    write: (target, columns) => device.write(target, columns),
    async read(source, columns) {
      await device.read(source, columns);
      check();
      if (current() === 'wrong result') for (const words of columns) words[0] ^= 2n;
    },
    run: (call) => device.run(call),
    finish: () => device.finish(),
    reached: device.reached?.bind(device),
    reset: () => device.reset(),
  };
}
