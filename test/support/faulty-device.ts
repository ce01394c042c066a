import type { Device } from '../../src/backend/device.js';
import { TritonError } from '../../src/errors.js';
import type { Fault } from './scripted-platform.js';

/** The device, with some of its members replaced. */
export function withMembers(device: Device, members: Partial<Device>): Device {
  return new Proxy(device, {
    get(_, name) {
      const member = Reflect.get(name in members ? members : device, name);
      return typeof member === 'function' ? member.bind(device) : member;
    },
  });
}

/** The device, with the fault that `current` gives at the time of each call. */
export function withFaults(device: Device, current: () => Fault['kind'] | undefined): Device {
  const check = (): void => {
    if (current() === 'lost device') throw new TritonError('DEVICE_LOST', 'the device was lost (injected)');
    if (current() === 'failed allocation') throw new TritonError('ALLOCATION_FAILED', 'out of memory (injected)');
  };
  return withMembers(device, {
    allocate(words, label) {
      check();
      return device.allocate(words, label);
    },
    async read(source, columns) {
      await device.read(source, columns);
      check();
      if (current() === 'wrong result') for (const words of columns) words[0] ^= 2n;
    },
    async finish() {
      await device.finish();
      check();
    },
  });
}
