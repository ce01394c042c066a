// Holds triton-webgpu/math to twenty-first. With --write-fixture it also remakes test/fixtures/math.json.
import { writeFileSync } from 'node:fs';
import { askCrate } from '../../test/math/ask-crate.js';
import { fingerprint, FIXTURE_SIZES, nameOf, ourAnswer, questionsOfSize } from '../../test/math/questions.js';

/** On both sides of each change of algorithm, ours and the crate's. */
const SIZES = [...FIXTURE_SIZES, 3, 4, 5, 9, 10, 31, 32, 63, 64, 65, 81, 255, 256, 257, 641, 1025, 4100];

const fixture: Record<string, string[]> = {};
let [asked, disagreements] = [0, 0];
for (const size of SIZES) {
  const questions = questionsOfSize(size);
  const expected = askCrate(questions).map(({ lists }) => fingerprint(lists));
  if (FIXTURE_SIZES.includes(size)) fixture[size] = expected;
  for (const [index, question] of questions.entries()) {
    asked++;
    if (fingerprint(ourAnswer(question)) === expected[index]) continue;
    disagreements++;
    console.error(`disagreement: ${nameOf(question)}`);
  }
}

if (process.argv.includes('--write-fixture')) {
  const file = { madeBy: 'npx tsx tools/differential/math.ts --write-fixture', fingerprints: fixture };
  writeFileSync(new URL('../../test/fixtures/math.json', import.meta.url), `${JSON.stringify(file, null, 2)}\n`);
}
console.log(`math: ${asked} questions, ${disagreements} disagreements with twenty-first`);
process.exitCode = disagreements > 0 ? 1 : 0;
