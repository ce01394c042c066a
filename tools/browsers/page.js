// Runs in each browser, on the built package. It fetches its task and posts the outcome, so no browser needs a driver.

/** A browser with a new profile is busy with itself for a while. */
const SETTLING_MILLISECONDS = 4000;

/**
 * From the job's text to the proof's bytes, on an engine that starts and ends for it.
 * @param {typeof import('../../src/entries/index.js')} triton
 * @param {import('./visit.js').Task} task
 * @param {number} [memoryBudget]
 * @returns {Promise<import('./visit.js').Proved>}
 */
async function prove(triton, { job, threads, settings }, memoryBudget) {
  const started = performance.now();
  const engine = await triton.createEngine({ backend: 'wasm', threads, memoryBudget });
  const { proof, stats } = await engine.prove(triton.jobFromJson(job), settings).finally(() => engine.close());
  const bytes = triton.proofToBytes(proof);
  const seconds = (performance.now() - started) / 1000;
  const hash = new Uint8Array(await crypto.subtle.digest('SHA-256', bytes));
  return { seconds, stats, sha256: Array.from(hash, (byte) => byte.toString(16).padStart(2, '0')).join('') };
}

/** @returns {Promise<string[]>} */
async function storedFiles() {
  const names = (await indexedDB.databases()).map(({ name }) => name);
  if (!navigator.storage?.getDirectory) return names;
  for await (const name of (await navigator.storage.getDirectory()).keys()) names.push(name);
  return names;
}

/** @returns {Promise<import('./visit.js').Outcome>} */
async function doTask() {
  const triton = await import('/dist/browser/index.js');
  const task = await (await fetch('/task')).json();
  await new Promise((resolve) => setTimeout(resolve, SETTLING_MILLISECONDS));
  const memory = await prove(triton, task);
  const storage = await prove(triton, task, task.storageBudget);
  return { memory, storage, filesLeft: await storedFiles() };
}

const outcome = await doTask().catch((error) => ({ error: `${error.code ?? error.name}: ${error.message}` }));
await fetch('/outcome', { method: 'POST', body: JSON.stringify(outcome) });
