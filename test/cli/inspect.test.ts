import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { MAIN_COLUMNS } from '../../src/air/layout.js';
import { digestToHex } from '../../src/formats/hex.js';
import { proofToBytes } from '../../src/formats/proof.js';
import { fixturePath, readClaim } from '../stark/support/fixtures.js';
import { sandbox } from './sandbox.js';

const proof = readFileSync(fixturePath('triton.proof'));
const files = { 'triton.claim': readFileSync(fixturePath('triton.claim')), 'triton.proof': proof };

test('inspect describes a claim and a proof', () => {
  const box = sandbox(files);
  const { programDigest, output } = readClaim();
  const facts = JSON.parse(box.run('inspect --json').stdout);
  expect(facts.claim).toMatchObject({ programDigest: digestToHex(programDigest), output: output.map(String) });
  expect(facts.proof).toMatchObject({
    bytes: proof.length,
    queries: 80,
    parts: { 'main rows': 80 * 8 * MAIN_COLUMNS },
  });
  expect(facts.proof.parts['lengths, kinds and the height']).toBeLessThan(2000);

  const { stdout } = box.run('inspect');
  expect(stdout).toContain(digestToHex(programDigest));
  expect(stdout).toMatch(
    new RegExp(`Padded height +2\\^${facts.proof.log2PaddedHeight}\\n[^]*total +${proof.length} `),
  );
});

test('inspect takes one file alone, and names one that it cannot decode', () => {
  const box = sandbox({ claim: files['triton.claim'], bad: proofToBytes({ words: BigUint64Array.of(9n) }) });
  expect(Object.keys(JSON.parse(box.run('inspect --claim claim --json').stdout))).toEqual(['claim']);
  expect(box.run('inspect --proof bad')).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^error: bad: invalid proof/),
  });
});
