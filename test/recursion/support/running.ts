import { readFileSync } from 'node:fs';
import { CLAIM_VERSION, encodeClaim, type Claim } from '../../../src/codec/claim.js';
import type { Proof } from '../../../src/codec/proof.js';
import type { Engine, Job, ProveOptions } from '../../../src/engine/types.js';
import { TritonError } from '../../../src/errors.js';
import { assemble } from '../../../src/isa/assembler.js';
import type { Program } from '../../../src/isa/program.js';
import { RECURSION_ERROR_IDS } from '../../../src/recursion/verifier/assertions.js';
import { verifierSnippet } from '../../../src/recursion/verifier/verifier.js';
import { WitnessWriter, type ExpandedProof } from '../../../src/recursion/verifier/witness.js';
import { withoutAssertions } from '../../../src/recursion/rehearsal.js';
import type { SecurityOptions } from '../../../src/stark/parameters.js';
import { verifyProof } from '../../../src/stark/verifier/verify.js';
import { asm, link } from '../../../src/tasm/code.js';
import type { Execution } from '../../../src/vm/execution.js';
import { measure, type Measurement } from '../../../src/vm/measure.js';
import type { NonDeterminism } from '../../../src/vm/non-determinism.js';
import { run } from '../../../src/vm/run.js';

export const readFixture = (name: string) => readFileSync(new URL(`../../fixtures/recursion/${name}`, import.meta.url));

export const claimOf = (input: bigint[], output: bigint[]): Claim => ({
  programDigest: [11n, 12n, 13n, 14n, 15n],
  version: CLAIM_VERSION,
  input,
  output,
});

/** A program that divines where a claim is, and verifies it. */
export const verifierSource = (security: SecurityOptions, least: number, greatest = least) =>
  link(asm`divine 1 call ${verifierSnippet(security, { least, greatest })} halt`);

export function witnessOf(claim: Claim | ArrayLike<bigint>, proof: ExpandedProof, address = 100n) {
  const writer = new WitnessWriter(address);
  writer.addPointer();
  writer.addToRam('version' in claim ? encodeClaim(claim) : Array.from(claim));
  writer.addProof(proof);
  return writer.witness;
}

/** 'accepted', the name of the assertion that fails, or what else stops the run. */
export function outcomeOf(program: Program, nonDeterminism: NonDeterminism): { verdict: string; line?: number } {
  try {
    run({ program, publicInput: [], nonDeterminism }, { limits: { maxCycles: 2 ** 19 } });
    return { verdict: 'accepted' };
  } catch (error) {
    if (!(error instanceof TritonError)) throw error;
    const { errorId, cause = error.code, line } = error.details;
    const check = Object.entries(RECURSION_ERROR_IDS).find(([, id]) => BigInt(id) === errorId);
    return { verdict: check?.[0] ?? (cause as string), line: line as number };
  }
}

export const verdictInVm = (program: Program, witness: NonDeterminism) => outcomeOf(program, witness).verdict;

/** The program less the assertions on the lines that `chosen` picks. Lines count from 1. */
export function withAssertionsDeleted(source: string, chosen: (text: string, line: number) => boolean) {
  const lines = source.split('\n').map((text, index) => (chosen(text, index + 1) ? withoutAssertions(text) : text));
  return assemble(lines.join('\n'));
}

/** An engine that runs every job in the real VM, and hands out stored proofs in place of new ones. */
export function runningEngine(...proofs: Proof[]) {
  const proven: (Measurement & { options: ProveOptions })[] = [];
  const measured = (job: Job) => measure({ publicInput: [], ...job } as Execution);
  const engine = {
    estimate: async (job: Job) => measured(job),
    verify: async (claim: Claim, proof: Proof, options: SecurityOptions) => verifyProof(claim, proof, options),
    async prove(job: Job, options: ProveOptions) {
      const { programDigest, output } = proven[proven.push({ ...measured(job), options }) - 1];
      for (const fraction of [0, 1])
        options.onProgress?.({ stage: 'FRI', fraction, job: 0, usedBytes: 0, budgetBytes: 0 });
      return { claim: { programDigest, version: CLAIM_VERSION, input: [], output }, proof: proofs[proven.length - 1] };
    },
  };
  return { engine: engine as unknown as Engine, proven };
}
