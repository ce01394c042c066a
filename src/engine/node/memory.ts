import { freemem, totalmem } from 'node:os';

/** Half of the memory that is available, within the limit of a container's control group. */
export function spareMemoryBytes(): number {
  // macOS counts its caches as used, so next to nothing is ever free there.
  const available = process.platform === 'darwin' ? totalmem() / 2 : freemem();
  return Math.floor(Math.min(available, process.constrainedMemory() || Infinity) / 2);
}
