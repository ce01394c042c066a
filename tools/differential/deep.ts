// Compares 10^5 random programs and 10^5 changed proofs with the crate. It runs only when it is named.
//
//   tsx tools/differential/deep.ts [--programs N] [--proofs N] [--seed N]
import { parseArgs } from 'node:util';
import fc from 'fast-check';
import { CLAIM_VERSION } from '../../src/codec/claim.js';
import { proofFromBytes } from '../../src/formats/proof.js';
import { assemble } from '../../src/isa/assembler.js';
import { STACK_REGISTERS } from '../../src/isa/instructions.js';
import { programDigest } from '../../src/isa/program.js';
import { randomJob } from '../../test/vm/random-programs.js';
import { crateProof } from './support/crate-stark.js';
import { compareRuns, disagreements } from './support/runs.js';
import { Verdicts } from './support/verdicts.js';

const BATCH = 1000;

/** Puts every register into the output, so that a wrong result cannot stay unseen on the stack. */
const DUMP = Array.from({ length: STACK_REGISTERS }, (_, register) => `dup ${register} write_io 1`).join(' ');

/** Few queries keep a proof small, and leave every kind of item in it. */
const PROOFS = [
  { source: 'halt', securityLevel: 2, log2ExpansionFactor: 2 },
  { source: 'push 1 push 2 and push 9 write_mem 1 halt', securityLevel: 4, log2ExpansionFactor: 1 },
  { source: 'sponge_init sponge_squeeze hash halt', securityLevel: 9, log2ExpansionFactor: 3 },
  { source: 'push 200 call f halt f: addi -1 dup 0 skiz recurse return', securityLevel: 8, log2ExpansionFactor: 2 },
];

const { values } = parseArgs({
  options: {
    programs: { type: 'string', default: '100000' },
    proofs: { type: 'string', default: '100000' },
    seed: { type: 'string', default: '1' },
  },
});
const [programs, proofs, seed] = [values.programs, values.proofs, values.seed].map(Number);

const endings: Record<string, number> = {};
for (let done = 0; done < programs; done += BATCH) {
  const sampling = { seed: seed * programs + done, numRuns: Math.min(BATCH, programs - done), unbiased: true };
  const samples = fc.sample(randomJob, sampling).map(({ source, ...input }) => {
    const program = source.replaceAll('halt', `${DUMP} halt`);
    return { name: JSON.stringify(program), program, ...input };
  });
  compareRuns(samples, endings);
}
console.log(`${programs} programs, ${disagreements} disagreements: ${JSON.stringify(endings)}`);

const verdicts = new Verdicts();
for (const { source, ...options } of proofs > 0 ? PROOFS : []) {
  const claim = { programDigest: programDigest(assemble(source)), version: CLAIM_VERSION, input: [], output: [] };
  const proof = proofFromBytes(crateProof(source, options, seed.toString(16).padStart(64, '0')));
  verdicts.compare({ claim, proof }, options, Math.ceil(proofs / PROOFS.length));
}
verdicts.print();
process.exitCode = disagreements + verdicts.disagreements === 0 ? 0 : 1;
