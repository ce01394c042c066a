import { createEngine } from 'triton-webgpu';

const engine = await createEngine({ backend: 'wasm', threads: 2 });
// With no await at the top, only the engine holds the process open.
void engine
  .prove({ program: 'push 3 write_io 1 halt' }, { securityLevel: 4, log2ExpansionFactor: 1 })
  .then(({ claim }) => console.log(JSON.stringify({ output: claim.output.join() })));
