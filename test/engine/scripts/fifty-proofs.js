import { createEngine } from 'triton-webgpu';

let workers = 0;
process.on('worker', () => workers++);
const engine = await createEngine({ backend: 'wasm', threads: 2 });

async function stateAfter(proofs) {
  let usedBytes, stats;
  const options = { securityLevel: 4, log2ExpansionFactor: 1, onProgress: (event) => (usedBytes = event.usedBytes) };
  for (let done = 0; done < proofs; done++) ({ stats } = await engine.prove({ program: 'halt' }, options));
  gc();
  return { workers, usedBytes, peakBytes: stats.peakBytes, rss: process.memoryUsage.rss() };
}

console.log(JSON.stringify({ early: await stateAfter(10), late: await stateAfter(40) }));
