import { afterAll, expect, it } from 'vitest';
import { createEngine } from '../../src/entries/index.js';
import { claimType, starkVerifier } from '../../src/entries/recursion.js';
import { asm, encodeToMemory, link } from '../../src/entries/tasm.js';

const engine = await createEngine({ backend: 'wasm' });
afterAll(() => engine.close());

// One query; either side of the count at which the aux row is split anew; a last codeword of 2^7 values with 4 coefficients.
it.each([
  [1, 1],
  [40, 1],
  [41, 1],
  [10, 5],
])('verifies two fresh proofs at %i bits and an expansion of 2^%i', async (securityLevel, log2ExpansionFactor) => {
  const security = { securityLevel, log2ExpansionFactor };
  const jobs = [{ program: 'halt' }, { program: 'read_io 2 add write_io 1 halt', publicInput: [1, 2] }];
  const statements = await engine.proveAll(jobs, security);
  const { snippet, witness } = starkVerifier(security);
  const nonDeterminism = witness(statements);
  statements.forEach(({ claim }, index) => encodeToMemory(nonDeterminism.ram, 100 * index, claimType, claim));
  const job = (first: number, second: number) => ({
    program: link(asm`push ${first} call ${snippet} push ${second} call ${snippet} halt`),
    nonDeterminism,
  });
  await expect(engine.run(job(0, 100))).resolves.toMatchObject({ output: [] });
  await expect(engine.run(job(0, 0))).rejects.toMatchObject({ code: 'VM_CRASH' });
});
