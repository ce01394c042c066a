// Proves that we know the factors of a number, and verifies the proof. `npm start` runs this.
import { readFile } from 'node:fs/promises';
import { createEngine, digestToHex, proofToBytes } from 'triton-webgpu';

const program = await readFile(new URL('factors.tasm', import.meta.url), 'utf8');
const factors = [2_147_483_647n, 4_294_967_291n];
const product = factors[0] * factors[1];

const engine = await createEngine();
console.log(`Backend: ${engine.backend.name}, because ${engine.backend.reason}.`);
console.log(`Proving that we know two factors of ${product}…`);

const { claim, proof, stats } = await engine.prove({
  program,
  publicInput: [product],
  nonDeterminism: { individualTokens: factors },
});
console.log(`Proved in ${stats.seconds.toFixed(2)} s: ${proofToBytes(proof).length} bytes.`);

// This rejects if the proof is not valid.
await engine.verify(claim, proof);
console.log(`Verified: program ${digestToHex(claim.programDigest).slice(0, 16)}… halts on the input ${claim.input}.`);
await engine.close();
