/** For a browser that does not tell its memory. iOS is one, and it ends a page at about 1 GB. */
const CAUTIOUS_BYTES = 768 * 2 ** 20;

/** A quarter of the device's memory: the system and other pages need the rest. */
export function spareMemoryBytes(): number {
  const { deviceMemory } = navigator as { deviceMemory?: number };
  return deviceMemory ? (deviceMemory * 2 ** 30) / 4 : CAUTIOUS_BYTES;
}

/** What a thread holds beside its ledger in Chromium, where a page cannot bound a worker's young generation. */
export const THREAD_BYTES = { orchestrator: 124 * 2 ** 20, device: 20 * 2 ** 20 };

/** None: Chromium would keep a discarded one's addresses until its next collection. */
export const counterweight = undefined;
