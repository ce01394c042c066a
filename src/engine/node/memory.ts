import { freemem, totalmem } from 'node:os';
import { detach } from '../../store/discard.js';
import { ResizableBuffer } from '../../streaming/host-array.js';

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

/** Far below the swing that starts a collection. */
const LEAST_WEIGHED_BYTES = 2 ** 20;

/**
 * Node's V8 marks a thread's whole heap whenever its buffers have grown some 13 MiB above their lowest total, as they do
 * each time that lent tiles come back. So a buffer stands in for those that are away, until the returned function is
 * called. It is never touched, so it takes addresses and no memory.
 */
export function counterweight(bytes: number): (() => void) | undefined {
  if (bytes < LEAST_WEIGHED_BYTES) return undefined;
  try {
    const weight = new ResizableBuffer(bytes, { maxByteLength: bytes });
    return () => detach(weight);
  } catch {
    // Under a cap on address space, the collections are the lesser harm.
    return undefined;
  }
}
