import { Domain, openBackend, type BackendName } from '../../src/entries/math.js';
import { seededWords } from '../../src/hash/seeded-stream.js';

/** Extends some columns and hashes their rows, on one backend. */
export async function commit(name: BackendName) {
  const backend = await openBackend(name);
  const columns = Array.from({ length: 43 }, (_, index) => seededWords(new Uint8Array(32), index, 32));
  const coefficients = await backend.inverseNtt(columns);
  const digests = await backend.hashRows(await backend.lde(await backend.ntt(coefficients), new Domain(128, 7)));
  await backend.close();
  return { name: backend.name, coefficients, digests };
}
