import { expect, it } from 'vitest';
import fixture from '../fixtures/math.json' with { type: 'json' };
import { fingerprint, FIXTURE_SIZES, nameOf, ourAnswer, questionsOfSize } from './questions.js';

it.each(FIXTURE_SIZES)('gives the answers of twenty-first on lists of size %i', (size) => {
  const questions = questionsOfSize(size);
  const named = (answers: string[]) => answers.map((answer, index) => `${nameOf(questions[index])}: ${answer}`);
  const ours = questions.map((question) => fingerprint(ourAnswer(question)));
  expect(named(ours)).toEqual(named(fixture.fingerprints[size]));
});
