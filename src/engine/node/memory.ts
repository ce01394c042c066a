import { freemem, totalmem } from 'node:os';

/** Half of the memory that is available, within the limit of a container's control group. */
export function spareMemoryBytes(): number {
  try {
    // macOS counts its caches as used, so next to nothing is ever free there.
    const available = process.platform === 'darwin' ? totalmem() / 2 : freemem();
    return Math.floor(Math.min(available, process.constrainedMemory() || Infinity) / 2);
  } catch {
    // Deno tells only with permission. The least default budget then holds.
    return 0;
  }
}

/** What a thread holds beside its ledger, at the peak of a 2^16 proof through storage: heap, stack and compiled code. */
export const THREAD_BYTES = { orchestrator: 72 * 2 ** 20, device: 16 * 2 ** 20 };
