export { openFileStore as openStore } from '../../store/file-store.js';

/** A store's file has no name, so the system deletes it when Node closes the descriptors of a terminated worker. */
export function sweepStores(): void {}
