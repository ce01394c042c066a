import { createEngine } from 'triton-webgpu';

const workers = { started: 0, ended: 0 };
process.on('worker', (worker) => {
  workers.started++;
  worker.on('exit', () => workers.ended++);
});

async function proveAndDrop() {
  const engine = await createEngine({ backend: 'wasm', threads: 1 });
  const proving = engine.prove({ program: 'push 3 write_io 1 halt' }, { securityLevel: 4, log2ExpansionFactor: 1 });
  return { proving, weakEngine: new WeakRef(engine) };
}

async function collectUntil(done) {
  do {
    await new Promise((resolve) => setTimeout(resolve, 20));
    gc();
  } while (!done());
}

const { proving, weakEngine } = await proveAndDrop();
await collectUntil(() => workers.started === 2);
const collectedFirst = weakEngine.deref() === undefined;
const { claim } = await proving;
await collectUntil(() => workers.ended === workers.started);
console.log(JSON.stringify({ collectedFirst, output: claim.output.join(), ...workers }));
