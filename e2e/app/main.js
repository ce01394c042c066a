// What a user of the package writes. The tests copy this folder into a fresh project.
import { createEngine } from 'triton-webgpu';

async function prove() {
  const engine = await createEngine();
  const job = { program: 'divine 1 dup 0 mul write_io 1 halt', nonDeterminism: { individualTokens: [12] } };
  const { claim, proof } = await engine.prove(job);
  await engine.verify(claim, proof);
  await engine.close();
  return `verified ${claim.output}`;
}

void prove()
  .catch((error) => `${error.code}: ${error.message}`)
  .then((outcome) => (document.querySelector('output').textContent = outcome));
