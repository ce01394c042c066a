// The crates read what we write and write the same again, and we read what they write.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { claimToJson } from '../../src/formats/claim.js';
import { jobFromJson, jobToJson } from '../../src/formats/job.js';
import { nonDeterminismToJson } from '../../src/formats/non-determinism.js';
import { programFromJson, programToJson } from '../../src/formats/program.js';
import { proofToBytes } from '../../src/formats/proof.js';
import { stateFromJson } from '../../src/formats/vm-state.js';
import * as arbitrary from '../../test/formats/arbitraries.js';
import { runReference } from './support/reference.js';

const SAMPLES = { seed: 8, numRuns: 300 };

/** Asks the crates about each sample, and lets `check` judge the answer. */
function compare<T>(
  kind: string,
  values: fc.Arbitrary<T>,
  toText: (value: T) => string,
  check: (theirs: string, ours: string, value: T) => void,
): void {
  const samples = fc.sample(values, SAMPLES);
  const texts = samples.map(toText);
  const input = texts.map((text) => `${JSON.stringify([kind, text])}\n`).join('');
  const answers = runReference('formats', [], { input }).trimEnd().split('\n');
  samples.forEach((value, index) => {
    const { Ok, Err } = JSON.parse(answers[index]) as { Ok?: string; Err?: string };
    assert(Ok !== undefined, `the crate refuses this ${kind}: ${Err}\n${texts[index]}`);
    check(Ok, texts[index], value);
  });
  console.log(`formats, ${kind}: ${samples.length} agree`);
}

/** Parses with every number as its digits, so that nothing is rounded. */
function parseExactly(json: string): unknown {
  return JSON.parse(json.replace(/"(?:[^"\\]|\\.)*"|-?\d+/g, (token) => (token[0] === '"' ? token : `"#${token}"`)));
}

/** The crates write the keys of a map in no fixed order. All else must be the same. */
function sameButForOrder(theirs: string, ours: string): void {
  assert.deepEqual(parseExactly(ours), parseExactly(theirs));
  assert.equal(ours.length, theirs.length);
}

compare('claim', arbitrary.claim, claimToJson, (theirs, ours) => assert.equal(ours, theirs));

compare('non-determinism', arbitrary.nonDeterminism, nonDeterminismToJson, (theirs, ours, { ram }) =>
  ram.size > 1 ? sameButForOrder(theirs, ours) : assert.equal(ours, theirs),
);

compare('assemble', arbitrary.source, String, (theirs, source) => {
  sameButForOrder(theirs, programToJson(source));
  assert.equal(programToJson(programFromJson(theirs)), programToJson(source));
});

compare('program', arbitrary.source, programToJson, sameButForOrder);

compare('job', arbitrary.job, jobToJson, (theirs, ours) => {
  sameButForOrder(theirs, ours);
  assert.equal(jobToJson(jobFromJson(theirs)), ours);
});

compare('state-of-job', arbitrary.job, jobToJson, (theirs, ours) => {
  const { program, publicInput, nonDeterminism } = jobFromJson(ours);
  assert.deepEqual(stateFromJson(theirs).execution, { program, publicInput, nonDeterminism });
});

compare(
  'bytes-of-proof',
  arbitrary.felts,
  (words) => `[${words}]`,
  (theirs, _, words) => assert.equal(`[${proofToBytes({ words: BigUint64Array.from(words) })}]`, theirs),
);
