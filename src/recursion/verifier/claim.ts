// A claim in memory, as `encodeClaim` writes it: output and input, each as n + 1, n and n words; version; program digest.
import { SAMPLED_CHALLENGES } from '../../air/layout.js';
import { CLAIM_VERSION } from '../../codec/claim.js';
import { DIGEST_WORDS } from '../../hash/digest.js';
import { lookupByte } from '../../hash/tip5-constants.js';
import { asm, generatedSnippet, type Code, type Snippet } from '../../tasm/code.js';
import { countdown } from '../../tasm/fragments.js';
import { INDICATOR_BOUND } from '../../tasm/types.js';
import { assertTrue } from './assertions.js';
import { CELLS, elementAt, load, PAGES, store } from './memory.js';

/** For each public evaluation argument, the challenge that is its point and the one that takes its value. */
const ARGUMENTS = {
  input: { point: 1, value: SAMPLED_CHALLENGES },
  output: { point: 2, value: SAMPLED_CHALLENGES + 1 },
  lookupTable: { point: 54, value: SAMPLED_CHALLENGES + 2 },
  programDigest: { point: 0, value: SAMPLED_CHALLENGES + 3 },
} as const;

/** `_ *claim → _ size`. Crashes unless a claim of the known version lies there, clear of what the verifier writes. */
export function validatedClaimSize(): Snippet {
  const skipList = generatedSnippet(
    'skip_list',
    asm`
      addi 1 read_mem 2 place 2              // _ (*list - 1) count size
      dup 1 addi 1 eq ${assertTrue('claimSizeWrong')}
      push ${INDICATOR_BOUND} dup 1 lt ${assertTrue('claimTooLong')}
      add addi 3
      return`,
  );
  return generatedSnippet(
    'claim_size',
    asm`
      push ${PAGES.gap} dup 1 split pop 1 lt ${assertTrue('claimAddress')}
      dup 0 call ${skipList} call ${skipList}
      read_mem 1 addi ${2 + DIGEST_WORDS}    // _ *claim version *end
      pick 1 push ${CLAIM_VERSION} eq ${assertTrue('claimVersion')}
      pick 1 push -1 mul add
      return`,
  );
}

/** `_ [point] [sum] → _ [point] [sum · point]` */
export function timesPoint(): Code {
  return asm`dup 5 dup 5 dup 5 xx_mul`;
}

/** `_ *claim → _`: appends the four challenges that follow from the sampled ones and the claim. */
export function deriveChallenges(): Code {
  const evaluate = (name: keyof typeof ARGUMENTS, addSymbols: Code): Code => asm`
    ${load(elementAt(CELLS.challenges, ARGUMENTS[name].point))} push 0 push 0 push 1
    ${addSymbols}
    ${store(elementAt(CELLS.challenges, ARGUMENTS[name].value))} pop 3`;
  const symbols = countdown('evaluate', 7, asm`${timesPoint()} pick 6 read_mem 1 addi 2 place 7 add`);
  /** `_ count *first_word → _ *end` */
  const fromMemory = (name: keyof typeof ARGUMENTS): Code => asm`${evaluate(name, asm`call ${symbols}`)} pick 1 pop 1`;
  const enterList = asm`addi 1 read_mem 1 addi 2`;
  const table = Array.from({ length: 256 }, (_, byte) => asm`${timesPoint()} addi ${lookupByte(byte)}`);
  return asm`
    ${enterList} ${fromMemory('output')}
    ${enterList} ${fromMemory('input')}
    push ${DIGEST_WORDS} pick 1 addi 1 ${fromMemory('programDigest')} pop 1
    ${evaluate('lookupTable', asm`${table}`)}`;
}
