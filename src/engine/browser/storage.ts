import { sweepOpfsStores } from '../../backend/store/opfs-store.js';

export { openOpfsStore as openStore } from '../../backend/store/opfs-store.js';

/** A browser can take seconds to release the files of a terminated worker. */
const PATIENCE_MILLISECONDS = 10_000;

/** Deletes, in the background, the stores of workers that have just been terminated. */
export function sweepStores(): void {
  void sweepOpfsStores(PATIENCE_MILLISECONDS);
}
