import { extension, extensionAt, type XFelt } from '../math/extension.js';
import { base, rootOfUnity, type Felt } from '../math/field.js';
import { friDomain, pointOf } from './fri-shape.js';
import { QUOTIENT_SEGMENTS, type Parameters } from './parameters.js';
import type { Transcript } from './transcript.js';
import type { CombinationWeights } from './weights.js';

/** ζ. With the randomized segments sᵢ, the quotient is Σ xⁱ·sᵢ(x⁴) + Σ (ζx)ⁱ·sᵢ₊₁((ζx)⁴), for i from 0 to 3. */
export const ZETA: Felt = 3n;

/** z and ωz, where the tables are revealed; z⁴, for the segments 0 to 3; (ζz)⁴, for the segments 1 to 4. */
export type OutOfDomainPoints = readonly [current: XFelt, next: XFelt, lowSegments: XFelt, highSegments: XFelt];

/** What the prover reveals at those points, in the order sent, with three words to a value. */
export interface OutOfDomainRows {
  readonly main: BigUint64Array;
  readonly aux: BigUint64Array;
  readonly nextMain: BigUint64Array;
  readonly nextAux: BigUint64Array;
  readonly lowSegments: BigUint64Array;
  readonly highSegments: BigUint64Array;
}

export function sampleOutOfDomainPoints(transcript: Transcript, { traceLength }: Parameters): OutOfDomainPoints {
  const [z] = transcript.sampleScalars(1);
  return [
    z,
    extension.scale(z, rootOfUnity(traceLength)),
    extension.pow(z, QUOTIENT_SEGMENTS),
    extension.pow(extension.scale(z, ZETA), QUOTIENT_SEGMENTS),
  ];
}

/** The four values fₖ(zₖ) of the `CombinationWeights`. */
export function combineOutOfDomainRows(rows: OutOfDomainRows, { main, aux, segments }: CombinationWeights): XFelt[] {
  const dot = (weights: readonly XFelt[], row: BigUint64Array): XFelt =>
    weights.map((weight, column) => extension.mul(weight, extensionAt(row, 3 * column))).reduce(extension.add);
  return [
    extension.add(dot(main, rows.main), dot(aux, rows.aux)),
    extension.add(dot(main, rows.nextMain), dot(aux, rows.nextAux)),
    dot(segments.slice(0, -1), rows.lowSegments),
    dot(segments.slice(1), rows.highSegments),
  ];
}

/**
 * Whether opening these rows would break zero knowledge. Segments at x reveal their randomizer at x·ζ^4m, for m from 0
 * to 4; out of domain they reveal it at z⁴·ζ^4m, for m from 1 to 4. One point revealed twice leaves a value unmasked.
 * That needs z⁴ in the base field, which has a chance of about 2^−128.
 */
export function breaksZeroKnowledge(
  [, , zToTheFourth]: OutOfDomainPoints,
  parameters: Parameters,
  queryIndices: readonly number[],
): boolean {
  if (zToTheFourth[1] !== 0n || zToTheFourth[2] !== 0n) return false;
  const shifts = Array.from({ length: QUOTIENT_SEGMENTS + 1 }, (_, m) => base.pow(ZETA, QUOTIENT_SEGMENTS * m));
  const revealed = new Set(shifts.slice(1).map((shift) => base.mul(zToTheFourth[0], shift)));
  const domain = friDomain(parameters, 0);
  return queryIndices.some((index) => shifts.some((shift) => revealed.has(base.mul(pointOf(domain, index), shift))));
}
