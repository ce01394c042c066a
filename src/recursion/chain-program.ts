// The program of a chain. A run puts out (n + 1, z₀, step(z)), where z is z₀ if n is 0, and else has a proof that a run of
// this same program put out (n, z₀, z).
import { argumentError } from '../arguments.js';
import { assemble } from '../isa/assembler.js';
import { INSTRUCTIONS } from '../isa/instructions.js';
import { opcodesOf } from '../isa/program.js';
import type { Felt } from '../math/field.js';
import type { SecurityOptions } from '../stark/parameters.js';
import { asm, codeOf, generatedSnippet, link, Snippet, type Code } from '../tasm/code.js';
import { countdown, writeUpwards } from '../tasm/fragments.js';
import { PAGE_WORDS } from '../tasm/static-memory.js';
import { readMemory, writeOutput } from '../tasm/transfer.js';
import { array, felt } from '../tasm/types.js';
import type { NonDeterminism } from '../vm/non-determinism.js';
import { ownClaim } from './own-claim.js';
import { assertTrue } from './verifier/assertions.js';
import { PAGES } from './verifier/memory.js';
import { divineToMemory, tokensForMemory } from './verifier/transcript.js';
import { verifierSnippet } from './verifier/verifier.js';
import { WitnessWriter, type ExpandedProof } from './verifier/witness.js';

/** Lies beneath the state while the step runs. Any word would do that a step is unlikely to leave by mistake. */
const STACK_MARK = 0x6a09_e667_f3bc_c908n;

/** The cycles in one turn of the loop that brings a short run up to the chain's height. */
export const CYCLES_PER_IDLE_TURN = 8;

/** All that a chain's program depends on. */
export interface ChainShape {
  readonly stateWords: number;
  readonly step: Snippet;
  readonly security: SecurityOptions;
  readonly log2PaddedHeight: number;
}

/** A step as a subroutine. Throws if it could add to the claim, or end the run. */
export function checkedStep(step: Code | Snippet): Snippet {
  const subroutine = step instanceof Snippet ? step : generatedSnippet('step', asm`${codeOf(step, 'step')} return`);
  // Assembled alone, it also cannot name a label of the verifier.
  const opcodes = opcodesOf(assemble(link(asm`call ${subroutine}`)));
  const forbidden = (['read_io', 'write_io', 'halt'] as const).find((name) =>
    opcodes.includes(INSTRUCTIONS[name].opcode),
  );
  if (!forbidden) return subroutine;
  throw argumentError(
    'step',
    `it uses ${forbidden}, but a step has no input or output other than its state, and must not halt`,
    { instruction: forbidden },
  );
}

/** The step runs last, when the verifier is done and n and z₀ are out, so nothing that it writes can change them. */
export function chainSource({ stateWords, step, security, log2PaddedHeight }: ChainShape): string {
  const state = array(felt, stateWords);
  const claim = ownClaim(1 + 2 * stateWords);
  const [initial, current] = [claim.output + 1n, claim.output + 1n + BigInt(stateWords)];
  const verifier = verifierSnippet(security, { least: log2PaddedHeight, greatest: log2PaddedHeight });
  const begin = asm`push ${initial} ${readMemory(state)} push ${current} ${writeUpwards(stateWords)} pop 1 return`;
  const resume = asm`
    dup 0 push ${claim.output} write_mem 1 pop 1
    push ${current} ${divineToMemory(stateWords)} pop 1
    ${claim.verifyWith(verifier)}
    return`;
  return link(asm`
    ${claim.keepDigest}
    divine 1 push ${initial} ${divineToMemory(stateWords)} pop 1
    dup 0 push 0 eq skiz call ${generatedSnippet('begin', begin)}
    dup 0 skiz call ${generatedSnippet('resume', resume)}
    addi 1 write_io 1
    push ${initial} ${readMemory(state)} ${writeOutput(state)}
    divine 1 call ${countdown('idle', 0, asm``)} pop 1
    push ${STACK_MARK} push ${current} ${readMemory(state)}
    call ${step}
    ${writeOutput(state)}
    dup 0 push ${STACK_MARK} eq ${assertTrue('stepUnbalanced')}
    halt`);
}

/** What a run starts from, with states as words. */
export interface RunStart {
  readonly initial: readonly Felt[];
  readonly previous?: { readonly steps: bigint; readonly current: readonly Felt[]; readonly proof: ExpandedProof };
}

/** The secret input of a run. `secret` is the step's own. */
export function chainWitness({ initial, previous }: RunStart, secret: NonDeterminism, idleTurns = 0): NonDeterminism {
  const writer = new WitnessWriter(ownClaim(1 + 2 * initial.length).end);
  writer.addTokens([previous?.steps ?? 0n, ...tokensForMemory(initial)]);
  if (previous) {
    writer.addTokens(tokensForMemory(previous.current));
    writer.addProof(previous.proof);
  }
  writer.addTokens([BigInt(idleTurns)]);
  writer.addTokens(secret.individualTokens);
  const { individualTokens, digests, ram } = writer.witness;
  for (const [address, word] of secret.ram) {
    const page = address / PAGE_WORDS;
    if (page >= PAGES.builtIn && page <= PAGES.work) {
      throw argumentError(
        'secret.ram',
        `an address lies in the pages ${PAGES.builtIn} to ${PAGES.work}, which are the verifier's`,
      );
    }
    ram.set(address, word);
  }
  return { individualTokens, digests: digests.concat(secret.digests), ram };
}
