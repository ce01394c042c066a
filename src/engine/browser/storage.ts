import { sweepBrowserStores } from '../../store/browser-store.js';

export { openBrowserStore as openStore } from '../../store/browser-store.js';

/** A browser can take seconds to release the files of a terminated worker. */
const PATIENCE_MILLISECONDS = 10_000;

/** Deletes, in the background, the stores of workers that have ended, be it just now or with an earlier page. */
export function sweepStores(): void {
  void sweepBrowserStores(PATIENCE_MILLISECONDS);
}
