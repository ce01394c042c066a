import { readFileSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { concatWords } from '../../src/codec/words.js';
import { verify, type Claim, type Proof } from '../../src/entries/verify.js';
import { P } from '../../src/math/field.js';
import { assembleProof, ELEMENT_WORDS, encodeItem, type ItemKind } from '../../src/stark/proof-items.js';
import { readProofItems } from '../../src/stark/proof-reader.js';
import { fixturePath, readClaim, readProof, sha256, verdictOf, WEAK } from './support/fixtures.js';
import { framingPositions, proofOf, resize, variantsOf, withWord } from './support/mutations.js';

const claim = readClaim();
const proof = readProof('weak.proof');
const items = [...readProofItems(proof)];

const verdict = (changed: Proof, changedClaim: Claim = claim) => verdictOf(() => verify(changedClaim, changed, WEAK));

/** The verdict after changing each item of a kind in turn, without repeats. */
function verdictsAfter(kind: ItemKind, change: (item) => object) {
  const changed = items.flatMap((item, at) =>
    item.kind === kind ? [items.with(at, { ...item, ...change(item) })] : [],
  );
  return [...new Set(changed.map((variant) => verdict(proofOf(variant))))];
}

const increment = (words: BigUint64Array, at = 0) => words.with(at, (words.at(at)! + 1n) % P);

describe('valid proofs', () => {
  test('the proof of release 0.1.0 still verifies', () => {
    expect(sha256(readFileSync(fixturePath('triton.proof')))).toBe(
      'e53d47086146701e9cfaae0c007871b23290b3b2fd1e8363459fca76e454df16',
    );
    expect(verify(claim, readProof('triton.proof'))).toBe(true);
  });

  test('a proof verifies under its own options only', () => {
    expect(verify(claim, proof, WEAK)).toBe(true);
    for (const options of [
      {},
      { securityLevel: 6 },
      { securityLevel: 10 },
      { securityLevel: 4, log2ExpansionFactor: 1 },
    ]) {
      expect(() => verify(claim, proof, options)).toThrow(/^invalid proof: .*security options/);
    }
  });

  test('decoding and encoding give back the words, and verifying leaves them alone', () => {
    verify(claim, proof, WEAK);
    expect(proofOf(items)).toEqual(readProof('weak.proof'));
  });
});

describe('another claim', () => {
  test('is rejected, whichever word differs', () => {
    const others = (['programDigest', 'input', 'output'] as const).flatMap((field) =>
      claim[field].map((word, at) => ({ ...claim, [field]: claim[field].with(at, word + 1n) })),
    );
    others.push(
      { ...claim, input: [...claim.input, 0n] },
      { ...claim, output: [] },
      { ...claim, input: [claim.output[1], ...claim.input], output: [claim.output[0]] },
    );
    for (const other of others) expect(verdict(proof, other)).toBe('constraints-unsatisfied');
  });

  test('of another version is told both versions', () => {
    expect(verdict(proof, { ...claim, version: 7 })).toBe('claim-version');
    expect(() => verify({ ...claim, version: 7 }, proof, WEAK)).toThrow(/version 7.*version 8/);
  });
});

describe('the encoding', () => {
  const framing = framingPositions(proof);

  test('a changed word is rejected, in all the framing and throughout the payload', () => {
    const payload = Array.from({ length: Math.floor(proof.words.length / 41) }, (_, step) => 41 * step);
    for (const at of [...framing, ...payload, proof.words.length - 1]) {
      expect(verdict({ words: increment(proof.words, at) }), `word ${at}`).not.toBe('accepted');
    }
  });

  test.each([2n ** 32n, 2n ** 53n, P - 1n])('%s is refused as any length, count, kind or height', (word) => {
    const reasons = new Set(framing.map((at) => verdict(withWord(proof, at, word))));
    expect(reasons).toEqual(new Set(['length-prefix', 'unknown-item', 'height-too-large']));
  });

  test('a word of p or more is refused, even where it is congruent to the right one', () => {
    expect(verdict(withWord(proof, 0, proof.words[0] + P))).toBe('non-canonical-word');
    expect(verdict(withWord(proof, proof.words.length - 1, P))).toBe('non-canonical-word');
  });

  test('no word may be missing or follow', () => {
    const padded = concatWords(proof.words, [0n]);
    for (const words of [proof.words.subarray(0, -1), padded, increment(padded)]) {
      expect(verdict({ words })).toBe('length-prefix');
    }
  });

  test('a proof whose buffer has gone to another thread is empty', () => {
    const words = proof.words.slice();
    structuredClone(words, { transfer: [words.buffer] });
    expect(verdict({ words })).toBe('missing-item');
  });

  test('a polynomial has one encoding only', () => {
    const at = items.findIndex((item) => item.kind === 'friPolynomial');
    const encoded = items.map(encodeItem);
    encoded[at].fill(0n, -3);
    expect(verdict(assembleProof(encoded))).toBe('trailing-zero-coefficient');
  });
});

describe('the sequence of items', () => {
  test('may not end early', () => {
    for (const count of items.keys()) expect(verdict(proofOf(items.slice(0, count)))).toBe('missing-item');
  });

  test('may not go on', () => {
    expect(verdict(proofOf([...items, items.at(-1)!]))).toBe('extra-item');
  });

  test('may not skip, repeat or reorder', () => {
    expect(verdict(proofOf(items.slice(1)))).toBe('unexpected-item');
    for (let at = 0; at + 1 < items.length; at++) {
      const [item, next] = items.slice(at);
      for (const replacement of [[next], [item, item, next], [next, item]]) {
        expect(verdict(proofOf(items.toSpliced(at, 2, ...replacement))), `item ${at}`).not.toBe('accepted');
      }
    }
  });
});

describe('the items', () => {
  test.each([29, 30, 31, 64, 2 ** 32 - 1])('a height of 2^%i is too large', (log2PaddedHeight) => {
    expect(verdictsAfter('log2PaddedHeight', () => ({ log2PaddedHeight }))).toEqual(['height-too-large']);
  });

  test.each([0, 8, 28])('a false height of 2^%i is found out', (log2PaddedHeight) => {
    expect(verdictsAfter('log2PaddedHeight', () => ({ log2PaddedHeight }))).toEqual(['constraints-unsatisfied']);
  });

  test.each([
    ['outOfDomainMainRow', 'length-prefix'],
    ['outOfDomainAuxRow', 'length-prefix'],
    ['outOfDomainSegments', 'length-prefix'],
    ['mainRows', 'opening-count'],
    ['auxRows', 'opening-count'],
    ['quotientRows', 'opening-count'],
    ['authenticationStructure', 'authentication-length'],
    ['friCodeword', 'last-codeword-length'],
  ] as const)('%s, too short or too long: %s', (kind, reason) => {
    for (const by of [-1, 1]) {
      const elementWords = kind.startsWith('outOfDomain') ? 3 : ELEMENT_WORDS[kind];
      expect(verdictsAfter(kind, ({ words }) => ({ words: resize(words, elementWords, by) }))).toEqual([reason]);
    }
  });

  test.each([-1, 1])('opened rows that are each %i word too long', (by) => {
    const at = items.findIndex((item) => item.kind === 'mainRows');
    const rows = resize(encodeItem(items[at]), 4, by);
    rows[1] = BigInt(rows.length - 2);
    expect(verdict(assembleProof(items.map(encodeItem).with(at, rows)))).toBe('length-prefix');
  });

  test.each([-1, 1])('a FRI response with %i value or digest too many', (by) => {
    expect(verdictsAfter('friResponse', ({ words }) => ({ words: resize(words, 3, by) }))).toEqual(['opening-count']);
    expect(verdictsAfter('friResponse', (item) => ({ authentication: resize(item.authentication, 5, by) }))).toEqual([
      'authentication-length',
    ]);
  });

  test.each([
    ['outOfDomainMainRow', 'constraints-unsatisfied'],
    ['outOfDomainAuxRow', 'constraints-unsatisfied'],
    ['outOfDomainSegments', 'constraints-unsatisfied'],
    ['friCodeword', 'last-codeword-root'],
    ['friPolynomial', 'last-polynomial-mismatch'],
    ['friResponse', 'root-mismatch'],
    ['mainRows', 'root-mismatch'],
    ['auxRows', 'root-mismatch'],
    ['quotientRows', 'root-mismatch'],
    ['authenticationStructure', 'root-mismatch'],
  ] as const)('%s, with a false value: %s', (kind, reason) => {
    expect(verdictsAfter(kind, ({ words }) => ({ words: increment(words) }))).toEqual([reason]);
  });

  test('a place that is queried twice must show one value', () => {
    const strong = [...readProofItems(readProof('triton.proof'))];
    const at = strong.findLastIndex((item) => item.kind === 'friResponse');
    const response = strong[at] as { words: BigUint64Array };
    const repeated = response.words.findIndex((word, index) => response.words.indexOf(word) < index);
    response.words[repeated] ^= 1n;
    expect(verdictOf(() => verify(claim, proofOf(strong)))).toBe('conflicting-leaves');
  });
});

describe('fuzzing', () => {
  test('a variant is accepted only if nothing has changed', () => {
    fc.assert(
      fc.property(variantsOf({ claim, proof }), (variant) => {
        const unchanged = isDeepStrictEqual(variant, { claim, proof });
        expect(verdict(variant.proof, variant.claim) === 'accepted').toBe(unchanged);
      }),
      { seed: 4, numRuns: 300 },
    );
  });

  test('items of arbitrary words are rejected', () => {
    const item = fc.bigUint64Array({ max: 14n, maxLength: 12 });
    fc.assert(
      fc.property(fc.array(item, { maxLength: 4 }), (encoded) => {
        expect(verdict(assembleProof(encoded))).not.toBe('accepted');
      }),
      { seed: 5, numRuns: 500 },
    );
  });
});

describe('what is no claim, proof or options', () => {
  test.each([
    ['claim: expected', undefined, proof, WEAK],
    ['got a proof', proof, claim, WEAK],
    ['claim.output[0]', { ...claim, output: [claim.output[0] + P, claim.output[1]] }, proof, WEAK],
    ['claim.programDigest', { ...claim, programDigest: [1n] }, proof, WEAK],
    ['claim.version', { ...claim, version: '8' }, proof, WEAK],
    ['proof: expected', claim, null, WEAK],
    ['proof: expected', claim, { words: [...proof.words] }, WEAK],
    ['proofFromBytes', claim, readFileSync(fixturePath('weak.proof')), WEAK],
    ['options: expected an object', claim, proof, 8],
    ['did you mean securityLevel', claim, proof, { security_level: 8 }],
    ['securityLevel: expected an integer', claim, proof, { securityLevel: 0 }],
  ])('is refused with "%s"', (message, ...args) => {
    const call = () => verify(...(args as Parameters<typeof verify>));
    expect(call).toThrow(message);
    expect(call).toThrow(expect.objectContaining({ name: 'TritonError', code: 'INVALID_ARGUMENT' }));
  });
});
