import { CLAIM_VERSION, type Claim } from '../../codec/claim.js';
import type { Proof } from '../../codec/proof.js';
import { toClaim } from '../../formats/claim.js';
import { checkProofType } from '../../formats/proof.js';
import { sampleChallenges } from '../challenges.js';
import { sampleOutOfDomainPoints, type OutOfDomainRows } from '../out-of-domain.js';
import {
  deriveParameters,
  maxLog2PaddedHeight,
  resolveSecurityOptions,
  type Parameters,
  type SecurityOptions,
} from '../parameters.js';
import { reject } from '../rejection.js';
import { VerifierTranscript } from '../transcript.js';
import { checkCombination } from './combination.js';
import { verifyFri } from './fri.js';
import { receiveRows, type Opening } from './openings.js';
import { checkQuotient } from './quotient.js';
import { sampleCombinationWeights, sampleQuotientWeights } from '../weights.js';

/** Throws `INVALID_PROOF` with a `details.reason`, or `INVALID_ARGUMENT` for what is no claim, proof or options. */
export function verifyProof(claim: Claim, proof: Proof, options?: Partial<SecurityOptions>): void {
  verifiedOpenings(claim, proof, options);
}

/** The Merkle openings of a valid proof, each group in the order of the proof. */
export interface ProofOpenings {
  readonly fri: readonly Opening[];
  readonly tables: readonly Opening[];
}

/** `verifyProof`, for a caller that wants the authentication paths that were checked. */
export function verifiedOpenings(given: Claim, proof: Proof, options?: Partial<SecurityOptions>): ProofOpenings {
  const claim = toClaim(given);
  const security = resolveSecurityOptions(options);
  checkProofType(proof);

  // 1. The claim, and the height from which all sizes follow.
  checkVersion(claim);
  const transcript = new VerifierTranscript(claim, proof);
  const parameters = receiveParameters(transcript, security);

  // 2. The commitments to the main table, the aux table and the quotient, and the randomness between them.
  const mainRoot = transcript.receive('merkleRoot').root;
  const challenges = sampleChallenges(transcript, claim);
  const auxRoot = transcript.receive('merkleRoot').root;
  const quotientWeights = sampleQuotientWeights(transcript);
  const quotientRoot = transcript.receive('merkleRoot').root;

  // 3. At a random point outside the domain, the constraints give the quotient.
  const points = sampleOutOfDomainPoints(transcript, parameters);
  const outOfDomain = receiveOutOfDomainRows(transcript);
  checkQuotient({ parameters, challenges, weights: quotientWeights, point: points[0], rows: outOfDomain });

  // 4. A committed codeword is close to a polynomial of low degree.
  const weights = sampleCombinationWeights(transcript);
  const fri = verifyFri(transcript, parameters);

  // 5. The rows at FRI's query indices are the committed ones.
  const queries = { leafCount: parameters.friLength, leafIndices: fri.queryIndices };
  const main = receiveRows(transcript, 'main', mainRoot, queries);
  const aux = receiveRows(transcript, 'aux', auxRoot, queries);
  const quotient = receiveRows(transcript, 'quotient', quotientRoot, queries);

  // 6. FRI's codeword is the DEEP combination of those rows, so step 3 saw the values of the committed polynomials.
  checkCombination({ weights, points, outOfDomain, fri, main, aux, quotient });

  transcript.expectEnd();
  return { fri: fri.openings, tables: [main, aux, quotient] };
}

function checkVersion({ version }: Claim): void {
  if (version === CLAIM_VERSION) return;
  reject('claim-version', `the claim is of version ${version}, and this verifier knows version ${CLAIM_VERSION}`, {
    version,
    supportedVersion: CLAIM_VERSION,
  });
}

function receiveParameters(transcript: VerifierTranscript, security: SecurityOptions): Parameters {
  const { log2PaddedHeight } = transcript.receive('log2PaddedHeight');
  const limit = maxLog2PaddedHeight(security);
  if (log2PaddedHeight > limit) {
    reject('height-too-large', `the padded height is given as 2^${log2PaddedHeight}, and the limit is 2^${limit}`);
  }
  return deriveParameters(security, log2PaddedHeight);
}

function receiveOutOfDomainRows(transcript: VerifierTranscript): OutOfDomainRows {
  return {
    main: transcript.receive('outOfDomainMainRow').words,
    aux: transcript.receive('outOfDomainAuxRow').words,
    nextMain: transcript.receive('outOfDomainMainRow').words,
    nextAux: transcript.receive('outOfDomainAuxRow').words,
    lowSegments: transcript.receive('outOfDomainSegments').words,
    highSegments: transcript.receive('outOfDomainSegments').words,
  };
}
