import { expect, test } from 'vitest';
import { extension, Fri, MerkleTree, Polynomial } from '../../src/entries/math.js';
import { seededWords } from '../../src/hash/seeded-stream.js';

const codewordOf = (fri, coefficients) =>
  Polynomial.from(extension, seededWords(new Uint8Array(32), coefficients, 3 * coefficients)).evaluateOnCoset(
    fri.domain,
  );

function reasonOf(action) {
  try {
    action();
  } catch (error) {
    return `${error.code} ${error.details.reason ?? error.details.place}`;
  }
  return 'accepted';
}

test.each([
  [1, {}],
  [64, {}],
  [1024, {}],
  [2 ** 14, { securityLevel: 32, log2ExpansionFactor: 3 }],
  [8, { securityLevel: 1, log2ExpansionFactor: 1 }],
])('the greatest degree below %i passes, and the next does not', async (bound, security) => {
  const fri = new Fri(bound, security);
  const codeword = codewordOf(fri, bound);
  const { root, proof } = await fri.prove(codeword);
  expect(root).toEqual(new MerkleTree(codeword.map((value) => [...value, 0n, 0n])).root);
  const queries = fri.verify(root, proof);
  expect(queries.length).toBeGreaterThan(0);
  expect(queries.map(({ value }) => value)).toEqual(queries.map(({ index }) => codeword[index]));

  const high = await fri.prove(codewordOf(fri, bound + 1));
  expect(reasonOf(() => fri.verify(high.root, high.proof))).toBe('INVALID_PROOF last-polynomial-degree');
});

test('a proof holds for its own root and options only, and with no word changed', async () => {
  const fri = new Fri(512, { securityLevel: 16 });
  const [{ root, proof }, other] = [await fri.prove(codewordOf(fri, 9)), await fri.prove(codewordOf(fri, 10))];
  expect(reasonOf(() => fri.verify(other.root, proof))).toBe('INVALID_PROOF root-mismatch');
  expect(reasonOf(() => new Fri(512, { securityLevel: 18 }).verify(root, proof))).toMatch(/^INVALID_PROOF/);
  for (let at = 0; at < proof.words.length; at += 37) {
    const words = proof.words.with(at, proof.words[at] ^ 1n);
    expect(
      reasonOf(() => fri.verify(root, { words })),
      `word ${at}`,
    ).toMatch(/^INVALID_PROOF/);
  }
});

test('bad arguments are named', async () => {
  expect(reasonOf(() => new Fri(3))).toBe('INVALID_ARGUMENT degreeBound');
  expect(reasonOf(() => new Fri(2 ** 26))).toBe('INVALID_ARGUMENT degreeBound');
  expect(() => new Fri(4, { securityLevl: 1 })).toThrow(/securityLevel/);
  expect(reasonOf(() => new Fri(4).verify([0, 0, 0, 0, 0], undefined))).toBe('INVALID_ARGUMENT proof');
  await expect(new Fri(4).prove([1, 2, 3])).rejects.toThrow(/one for each of the 16 points/);
});
