import { CLAIM_VERSION, type Claim } from '../../codec/claim.js';
import { TritonError } from '../../errors.js';
import { digestToHex } from '../../formats/hex.js';
import { digestsEqual } from '../../hash/digest.js';
import { programDigest } from '../../isa/program.js';
import type { Felt } from '../../math/field.js';
import type { Steps } from '../../steps.js';
import type { Execution, RunOptions } from '../../vm/execution.js';
import type { Measurement } from '../../vm/measure.js';
import { measureAndTrace, wipeTrace, type ExecutionTrace } from '../../vm/trace.js';
import type { PackedJob } from '../packed-job.js';

/**
 * Runs a job, and refuses it unless it bears out the claim and keeps to the height that it came with. The trace is kept if
 * it can be recorded within the allowance.
 */
export function* admit(
  execution: Execution,
  job: PackedJob,
  options: RunOptions,
  traceAllowanceBytes = 0,
): Steps<{ claim: Claim; measurement: Measurement; trace: ExecutionTrace | undefined }> {
  // Under the wrong program or input the VM may well crash, which would hide the cause.
  if (job.claim) checkPremises(job.claim, execution);
  const { measurement, trace } = yield* measureAndTrace(execution, options, traceAllowanceBytes);
  try {
    return { claim: checkedClaim(measurement, execution.publicInput, job), measurement, trace };
  } catch (error) {
    if (trace) wipeTrace(trace);
    throw error;
  }
}

function checkedClaim(
  measurement: Measurement,
  input: readonly Felt[],
  { claim: expected, maxLog2PaddedHeight }: PackedJob,
): Claim {
  const { output, inputRead, log2PaddedHeight } = measurement;
  // The constraints equate the claim's input with what was read, so such a claim is false.
  if (inputRead < input.length) {
    const read = `the program reads ${inputRead} of the ${input.length} elements of its public input`;
    mismatch('input', `${read}, and a proof is valid only if it reads them all`);
  }
  if (expected) checkList('output', expected.output, output, "the program's");

  if (maxLog2PaddedHeight !== undefined && log2PaddedHeight > maxLog2PaddedHeight) {
    const message = `the padded height is 2^${log2PaddedHeight}, and the job allows at most 2^${maxLog2PaddedHeight}`;
    throw new TritonError('LIMIT_EXCEEDED', message, { log2PaddedHeight, maxLog2PaddedHeight });
  }
  return { programDigest: measurement.programDigest, version: CLAIM_VERSION, input, output };
}

function checkPremises(claim: Claim, { program, publicInput }: Execution): void {
  if (claim.version !== CLAIM_VERSION) {
    mismatch('version', `the claim is of version ${claim.version}, and this prover knows version ${CLAIM_VERSION}`);
  }
  const digest = programDigest(program);
  if (!digestsEqual(claim.programDigest, digest)) {
    const digests = `the claim's program digest is ${digestToHex(claim.programDigest)}`;
    mismatch('programDigest', `${digests}, but the program's is ${digestToHex(digest)}`);
  }
  checkList('input', claim.input, publicInput, "the job's");
}

/** Shows no value: an output that nobody meant to claim may give a secret away. */
function checkList(field: 'input' | 'output', claimed: readonly Felt[], actual: readonly Felt[], whose: string): void {
  if (claimed.length !== actual.length) {
    mismatch(field, `the claim's ${field} has length ${claimed.length}, but ${whose} has length ${actual.length}`);
  }
  const index = claimed.findIndex((element, at) => element !== actual[at]);
  if (index >= 0) mismatch(field, `the claim's ${field} differs from ${whose} at index ${index}`);
}

function mismatch(field: keyof Claim, message: string): never {
  throw new TritonError('CLAIM_MISMATCH', message, { field });
}
