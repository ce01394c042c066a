import { checkInteger } from '../arguments.js';
import { DIGEST_WORDS } from '../hash/digest.js';
import { asm, generatedSnippet, type Code, type Snippet } from './code.js';
import { ERROR_IDS, unrolled } from './fragments.js';
import { digest, stackSizeOf, type Type } from './types.js';

/** `merkle_step` takes a u32 as its index. */
const MAX_DEPTH = 32;

/** `_ index [node] → _ (index >> levels) [ancestor]`, with the siblings from the secret digests. */
export function climb(levels: number): Code {
  return unrolled(levels, asm`merkle_step`);
}

/** `_ [root] index [leaf] → _`: crashes unless the next `depth` secret digests lead from that leaf to the root. */
export function verifyMerklePath(depth: number): Snippet {
  checkInteger(depth, 'depth', 0, MAX_DEPTH);
  return generatedSnippet(
    'verify_merkle_path',
    asm`
      ${climb(depth)}
      pick 5 push 0 eq assert error_id ${ERROR_IDS.leafIndexTooLarge}
      assert_vector error_id ${ERROR_IDS.merkleRootWrong}
      pop 5
      return`,
  );
}

/** `_ *leaves → _ [root]`, for 2^depth leaves in memory. A leaf of fewer than five words is filled up with zeros. */
export function merkleRoot(depth: number, leaf: Type = digest): Snippet {
  checkInteger(depth, 'depth', 0, MAX_DEPTH);
  const words = stackSizeOf(leaf, 'leaf', DIGEST_WORDS);
  const zeros = DIGEST_WORDS - words;
  // Each level has the contract _ *last_word → _ [root] *word_before, and so takes its right half first.
  let subtree = asm`${unrolled(zeros, asm`push 0`)} pick ${zeros} ${words === 0 ? asm`` : asm`read_mem ${words}`}`;
  for (let level = 0; level < depth; level++) {
    subtree = asm`call ${generatedSnippet('merkle_subtree', asm`${subtree} ${subtree} place 10 hash pick 5 return`)}`;
  }
  return generatedSnippet('merkle_root', asm`addi ${words * 2 ** depth - 1} ${subtree} pop 1 return`);
}
