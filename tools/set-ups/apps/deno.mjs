import { createEngine } from 'triton-webgpu';

const engine = await createEngine();
const { claim, proof } = await engine.prove({
  program: 'divine 1 dup 0 mul write_io 1 halt',
  nonDeterminism: { individualTokens: [12] },
});
await engine.verify(claim, proof);
console.log(`verified ${claim.output} on ${engine.backend.name}: ${engine.backend.reason}`);
await engine.close();
