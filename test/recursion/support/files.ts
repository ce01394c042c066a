import { claimToJson, proofToBytes } from '../../../src/entries/index.js';
import { sandbox } from '../../cli/sandbox.js';
import { forge } from './forger.js';
import { claimOf, readFixture } from './running.js';

/** What `aggregate.proof` is the aggregate of. */
export const a = forge(claimOf([1n, 2n], [3n]));
export const b = forge(claimOf([], Array(25).fill(4n)), { height: 9 });

export const WEAK_FLAGS = '--security-level 2 --log2-expansion-factor 1';

export const sandboxWithProofs = () =>
  sandbox({
    'a.claim': claimToJson(a.claim),
    'a.proof': proofToBytes(a.proof),
    'b.claim': claimToJson(b.claim),
    'b.proof': proofToBytes(b.proof),
    'both.proof': readFixture('aggregate.proof'),
  });
