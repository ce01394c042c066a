// Changes a proof in over 10,000 ways, and compares our verdict on each with the crate's.
import { resolveSecurityOptions } from '../../src/stark/parameters.js';
import { readClaim, readProof, WEAK } from '../../test/stark/support/fixtures.js';
import { Verdicts } from './support/verdicts.js';

const RANDOM_VARIANTS = 5000;

const original = { claim: readClaim(), proof: readProof('weak.proof') };
const verdicts = new Verdicts();
verdicts.compare(original, resolveSecurityOptions(WEAK), original.proof.words.length + RANDOM_VARIANTS);
verdicts.print();
process.exitCode = verdicts.disagreements === 0 ? 0 : 1;
