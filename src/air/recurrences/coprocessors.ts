import { DIGEST_WORDS } from '../../hash/digest.js';
import { LOOKUP_WORDS, RATE, ROUNDS } from '../../hash/tip5-constants.js';
import { base, P } from '../../math/field.js';
import type { Wire } from '../circuit.js';
import { AUX_COLUMN_NAMES } from '../generated/names.js';
import { byteTuple, limbTuple, u32Tuple } from './tuples.js';
import {
  EMPTY_PRODUCT,
  EMPTY_SUM,
  overRows,
  type Cells,
  type Rule,
  type Rules,
  type Vocabulary,
} from './vocabulary.js';

const Mode = { padding: 0, program: 1, sponge: 2, hash: 3 } as const;

/** The hash table holds the first four state words as four 16-bit limbs each, of their Montgomery form, highest first. */
const LIMBS = 4;

export function hashRules(): Rules<'hash'> {
  const isAt = (v: Vocabulary, row: Cells<'hash'>, mode: number, round: number): Wire =>
    v.mul(v.is(row('Mode'), mode), v.is(row('RoundNumber'), round));
  const limbColumns = AUX_COLUMN_NAMES.hash.slice(-LOOKUP_WORDS * LIMBS);

  return {
    ...(Object.fromEntries(limbColumns.map((name, limb) => [name, limbLookups(limb)])) as Rules<'hash'>),
    ReceiveChunkRunningEvaluation: overRows(EMPTY_PRODUCT, (v, row) => {
      const point = v.named('ProgramAttestationPrepareChunkIndeterminate');
      const chunk = stateWords(v, row, RATE).reduce(
        (sum, word) => v.add(v.mul(sum, point), word),
        v.integer(EMPTY_PRODUCT),
      );
      return v.when(isAt(v, row, Mode.program, 0), v.append('ProgramAttestationSendChunkIndeterminate', chunk));
    }),
    HashInputRunningEvaluation: overRows(EMPTY_PRODUCT, (v, row) =>
      v.when(isAt(v, row, Mode.hash, 0), v.append('HashInputIndeterminate', v.compress(stateWords(v, row, RATE)))),
    ),
    HashDigestRunningEvaluation: overRows(EMPTY_PRODUCT, (v, row) => {
      const digest = v.compress(stateWords(v, row, DIGEST_WORDS));
      return v.when(isAt(v, row, Mode.hash, ROUNDS), v.append('HashDigestIndeterminate', digest));
    }),
    // The state in a row of `sponge_init` is zero, so only the opcode counts there.
    SpongeRunningEvaluation: overRows(EMPTY_PRODUCT, (v, row) => {
      const symbol = v.add(v.mul(v.named('HashCIWeight'), row('CI')), v.compress(stateWords(v, row, RATE)));
      return v.when(isAt(v, row, Mode.sponge, 0), v.append('SpongeIndeterminate', symbol));
    }),
  };
}

function stateWords(v: Vocabulary, row: Cells<'hash'>, count: number): Wire[] {
  const fromMontgomery = base.inverse(2n ** 64n % P);
  const limbWeights = [48n, 32n, 16n, 0n].map((shift) => v.constant(base.mul(1n << shift, fromMontgomery)));
  return Array.from({ length: count }, (_, word) =>
    word < LOOKUP_WORDS
      ? v.sum(limbWeights.map((weight, limb) => v.mul(weight, row('State0HighestLkIn', LIMBS * word + limb))))
      : row('State4', word - LOOKUP_WORDS),
  );
}

/** Every row that a round starts from substitutes its limbs. */
function limbLookups(limb: number): Rule<'hash'> {
  return overRows(EMPTY_SUM, (v, row) => {
    const idle = [
      v.is(row('Mode'), Mode.padding),
      v.is(row('RoundNumber'), ROUNDS),
      v.isInstruction(row('CI'), 'sponge_init'),
    ];
    return v.addFraction(
      v.isZero(v.sum(idle)),
      limbTuple(v, row('State0HighestLkIn', limb), row('State0HighestLkOut', limb)),
    );
  });
}

export function cascadeRules(): Rules<'cascade'> {
  return {
    HashTableServerLogDerivative: overRows(EMPTY_SUM, (v, row) => {
      const limb = (high: Wire, low: Wire): Wire => v.add(v.mul(v.integer(256), high), low);
      const tuple = limbTuple(v, limb(row('LookInHi'), row('LookInLo')), limb(row('LookOutHi'), row('LookOutLo')));
      return v.addFraction(v.mul(v.not(row('IsPadding')), row('LookupMultiplicity')), tuple);
    }),
    LookupTableClientLogDerivative: overRows(EMPTY_SUM, (v, row) => {
      const counts = v.not(row('IsPadding'));
      return v.addFractions(
        [counts, byteTuple(v, row('LookInLo'), row('LookOutLo'))],
        [counts, byteTuple(v, row('LookInHi'), row('LookOutHi'))],
      );
    }),
  };
}

export function lookupRules(): Rules<'lookup'> {
  return {
    CascadeTableServerLogDerivative: overRows(EMPTY_SUM, (v, row) =>
      v.addFraction(
        v.mul(v.not(row('IsPadding')), row('LookupMultiplicity')),
        byteTuple(v, row('LookIn'), row('LookOut')),
      ),
    ),
    PublicEvaluationArgument: overRows(EMPTY_PRODUCT, (v, row) =>
      v.when(v.not(row('IsPadding')), v.append('LookupTablePublicIndeterminate', row('LookOut'))),
    ),
  };
}

export function u32Rules(): Rules<'u32'> {
  return {
    LookupServerLogDerivative: overRows(EMPTY_SUM, (v, row) =>
      v.addFraction(
        v.mul(row('CopyFlag'), row('LookupMultiplicity')),
        u32Tuple(v, row('CI'), row('LHS'), row('RHS'), row('Result')),
      ),
    ),
  };
}
