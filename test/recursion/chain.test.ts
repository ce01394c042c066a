// No proof is made here. Runs are real, and proofs are the stored ones.
import { describe, expect, it } from 'vitest';
import { defineChain, type ChainDefinition } from '../../src/entries/recursion.js';
import { array, asm, felt, list, map, snippet, struct, tuple, u32, u64 } from '../../src/entries/tasm.js';
import { toNonDeterminism } from '../../src/formats/non-determinism.js';
import { digestAt } from '../../src/hash/digest.js';
import { assemble } from '../../src/isa/assembler.js';
import { programDigest } from '../../src/isa/program.js';
import { P } from '../../src/math/field.js';
import { chainSource, chainWitness, checkedStep, type RunStart } from '../../src/recursion/chain-program.js';
import { claimWithOutput, ownClaim } from '../../src/recursion/own-claim.js';
import { RECURSION_ERROR_IDS } from '../../src/recursion/verifier/assertions.js';
import { PAGES } from '../../src/recursion/verifier/memory.js';
import { expandProof } from '../../src/recursion/verifier/witness.js';
import { run } from '../../src/vm/run.js';
import { errorOf } from '../vm/support.js';
import { forge, FORGEABLE } from './support/forger.js';
import { readFixture, runningEngine, verdictInVm, withAssertionsDeleted } from './support/running.js';

const security = { securityLevel: 8, log2ExpansionFactor: 1 };
const step = asm`dup 0 mul divine 1 add`;
const chain = defineChain({ state: felt, step }, security);
const [first, second] = ['first.link', 'second.link'].map((name) => chain.fromBytes(readFixture(name)));

/** The first step of another chain. */
async function firstStep<State>(definition: ChainDefinition<State>, initial: State, secret = {}) {
  const { engine, proven } = runningEngine();
  const link = await defineChain(definition, security).start(engine, initial, secret);
  return { ...link, height: proven[0].log2PaddedHeight };
}

describe('a chain', () => {
  it('takes three steps at one height, and leaves each link as it was', async () => {
    const { engine, proven } = runningEngine(first.proof, second.proof);
    const options = { memoryBudget: '1GiB', signal: new AbortController().signal };
    const one = await chain.start(engine, 3n, { individualTokens: [1] }, options);
    const two = await chain.next(engine, one, { individualTokens: [2] });
    const three = await chain.next(engine, two, { individualTokens: [3] });
    expect([one, two]).toEqual(['first.link', 'second.link'].map((name) => chain.fromBytes(readFixture(name))));
    expect(three).toMatchObject({ steps: 3, initial: 3n, current: 10407n, claim: { output: [3n, 3n, 10407n] } });
    expect(proven.map(({ log2PaddedHeight }) => log2PaddedHeight)).toEqual([16, 16, 16]);
    expect(proven[0].options).toEqual({ ...options, ...security });
    expect(Buffer.from(chain.toBytes(two)).equals(readFixture('second.link'))).toBe(true);
  });

  it('has a state of any static size', async () => {
    const Pair = struct({ count: u32, total: u64 });
    const counted = await firstStep({ state: Pair, step: asm`pick 2 addi 1 place 2` }, { count: 4, total: 2n ** 40n });
    expect(counted).toMatchObject({ initial: { count: 4, total: 2n ** 40n }, current: { count: 5, total: 2n ** 40n } });
    const words = Array.from({ length: 23 }, (_, index) => BigInt(index));
    expect((await firstStep({ state: array(felt, 23), step: asm`addi 9` }, words)).current).toEqual(words.with(0, 9n));
    expect((await firstStep({ state: tuple(), step: asm`` }, [])).claim.output).toEqual([1n]);
  });

  it('gives the step its own RAM, digests and snippets', async () => {
    const doubled = map({ input: felt, output: felt, body: asm`dup 0 add` });
    const body = snippet(
      'busy',
      asm`
        push 0 call ${doubled} addi 1 read_mem 1 pop 1 add
        push 0 push 0 push 0 push 0 push 0 push 0 merkle_step pop 5 pop 1
        return`,
    );
    const secret = { ram: { 0: 1, 1: 21 }, digests: [[1, 2, 3, 4, 5]] };
    expect((await firstStep({ state: felt, step: body }, 100n, secret)).current).toBe(142n);
  });

  it('idles up to a height that was raised', async () => {
    expect((await firstStep({ state: felt, step: asm``, log2PaddedHeight: 17 }, 0n)).height).toBe(17);
  });

  it('refuses, before any proof, a step that fits only while there is nothing to verify', async () => {
    const reads = snippet(
      'reads',
      asm`
        dup 0 push 0 eq skiz return
        push 0 push 0 push 0 push 0 push 0 xx_dot_step xx_dot_step xx_dot_step xx_dot_step xx_dot_step pop 5
        addi -1 recurse`,
    );
    const { engine, proven } = runningEngine();
    const heavy = defineChain({ state: felt, step: asm`call ${reads}` }, security);
    await expect(heavy.start(engine, 100n)).rejects.toMatchObject({
      code: 'LIMIT_EXCEEDED',
      message: expect.stringMatching(/the ram table has \d+ rows.*log2PaddedHeight of 17/),
      details: { limit: 'log2PaddedHeight', table: 'ram' },
    });
    expect(proven).toEqual([]);
  });

  it('refuses, before any proof, a step that leaves no value of the type', async () => {
    await expect(firstStep({ state: u32, step: asm`addi -1` }, 0)).rejects.toThrow('cannot decode current');
  });

  it.each<[string, () => unknown]>([
    ['state: expected a type with a static size', () => defineChain({ state: list(felt), step })],
    ['step: expected code made with asm', () => defineChain({ state: felt, step: 'nop' as never })],
    ['from 16 to 24, got 15', () => defineChain({ state: felt, step, log2PaddedHeight: 15 })],
    ['did you mean securityLevel?', () => defineChain({ state: felt, step }, { securitylevel: 8 } as never)],
    ['link: expected', () => chain.verify(readFixture('first.link') as never)],
    ['engine: expected what createEngine gives', () => chain.start(Promise.resolve() as never, 1n)],
    ['"securityLevel" is unknown', () => chain.start(runningEngine().engine, 1n, {}, security as never)],
    [
      "which are the verifier's",
      () => chain.start(runningEngine().engine, 1n, { ram: new Map([[PAGES.work << 32n, 1]]) }),
    ],
  ])('says: %s', async (message, call) => {
    await expect(async () => call()).rejects.toMatchObject({
      code: 'INVALID_ARGUMENT',
      message: expect.stringContaining(message),
    });
  });
});

describe('a step', () => {
  it.each([
    ['read_io', asm`read_io 1 add`],
    ['write_io', asm`call ${snippet('leak', asm`dup 0 write_io 1 return`)}`],
    ['halt', asm`dup 0 skiz halt`],
  ])('must not use %s', (instruction, code) => {
    expect(errorOf(() => defineChain({ state: felt, step: code }, security)).details.instruction).toBe(instruction);
  });

  it('cannot call into the verifier by a label', () => {
    expect(errorOf(() => checkedStep(asm`call tasm_evaluate_quotients`)).code).toBe('SYNTAX_ERROR');
  });

  it.each([asm`dup 0`, asm`pop 1`])('must leave the stack balanced', (code) => {
    const source = chainSource({ stateWords: 1, step: checkedStep(code), security, log2PaddedHeight: 16 });
    const witness = chainWitness({ initial: [3n] }, toNonDeterminism());
    expect(verdictInVm(assemble(source), witness)).toBe('stepUnbalanced');
    const mutant = withAssertionsDeleted(source, (text) => text.includes(`${RECURSION_ERROR_IDS.stepUnbalanced}`));
    expect(verdictInVm(mutant, witness)).toBe('accepted');
  });

  it('changes neither the count nor the initial state by writing where they were kept', async () => {
    const scribble = asm`push 9 push 9 push 9 push ${ownClaim(3).output} write_mem 3 pop 1`;
    expect((await firstStep({ state: felt, step: scribble }, 3n)).claim.output).toEqual([1n, 3n, 3n]);
  });
});

describe("a chain's program", () => {
  const programOf = (code = step, options = security) =>
    assemble(chainSource({ stateWords: 1, step: checkedStep(code), security: options, log2PaddedHeight: 16 }));
  const program = programOf();
  const secret = toNonDeterminism({ individualTokens: [3] });
  const proof = expandProof(second.claim, second.proof, security);
  const witnessFor = (steps: bigint, initial: bigint, current: bigint, given = proof) =>
    chainWitness(
      { initial: [initial], previous: { steps, current: [current], proof: given } } satisfies RunStart,
      secret,
    );

  it('goes on from a true link', () => {
    expect(verdictInVm(program, witnessFor(2n, 3n, 102n))).toBe('accepted');
  });

  it.each([
    ['replays a step', 1n, 3n, 102n],
    ['skips a step', 3n, 3n, 102n],
    ['wraps the count', P - 1n, 3n, 102n],
    ['splices on another start', 2n, 4n, 102n],
    ['changes the state', 2n, 3n, 103n],
  ])('crashes where the prover %s', (_, steps, initial, current) => {
    expect(verdictInVm(program, witnessFor(steps, initial, current))).toBe('constraints');
  });

  it('takes no state but the initial one when the count is 0', () => {
    // The word offered as z is taken for the idle turns.
    const nonDeterminism = toNonDeterminism({ individualTokens: [0, 3, 50, 1] });
    expect(run({ program, publicInput: [], nonDeterminism }).output).toEqual([1n, 3n, 10n]);
  });

  it('needs a proof when the count is not 0', () => {
    expect(verdictInVm(program, toNonDeterminism({ individualTokens: [2, 3, 102, 0, 3] }))).toBe('EmptySecretInput');
  });

  it('refuses a true proof of another program that puts out the same words', () => {
    expect(verdictInVm(programOf(asm`dup 0 mul divine 1 add nop`), witnessFor(2n, 3n, 102n))).toBe('constraints');
  });

  it('verifies against its own digest, and not that of a program that only prints a link, or its own reversed', () => {
    // At this height the forger has no trees for FRI, so those two assertions go.
    const source = chainSource({ stateWords: 1, step: checkedStep(step), security: FORGEABLE, log2PaddedHeight: 16 });
    const { combination, friRoot } = RECURSION_ERROR_IDS;
    const lenient = withAssertionsDeleted(source, (text) =>
      new RegExp(`error_id (${combination}|${friRoot})`).test(text),
    );
    const own = programDigest(lenient);
    const printer = programDigest(assemble('push 102 push 3 push 2 write_io 3 halt'));
    const verdicts = [own, printer, digestAt(own.toReversed(), 0)].map((digest) => {
      const { expanded } = forge(claimWithOutput(digest, [2n, 3n, 102n]), { height: 16 });
      return verdictInVm(lenient, witnessFor(2n, 3n, 102n, expanded));
    });
    expect(verdicts).toEqual(['accepted', 'constraints', 'constraints']);
  });

  it('refuses a proof of another height, or with fewer queries', () => {
    expect(verdictInVm(program, witnessFor(2n, 3n, 102n, { ...proof, log2PaddedHeight: 15 }))).toBe('height');
    const fewer = { ...proof, queries: proof.queries.slice(0, -1) };
    expect(verdictInVm(program, witnessFor(2n, 3n, 102n, fewer))).toBe('EmptySecretDigestInput');
  });
});

describe('verify, next, toBytes and fromBytes', () => {
  const forged = (digest = chain.programDigest) => forge(claimWithOutput(digest, [2n, 3n, 102n]));

  it.each([
    ['another count', { ...second, steps: 3 }],
    ['another start', { ...second, initial: 4n }],
    ['another state', { ...second, current: 10n }],
    ["another link's proof and claim", { ...second, claim: first.claim, proof: first.proof }],
    ['a weaker proof', { ...second, ...forged(), ...FORGEABLE }],
  ])('refuse %s', async (_, link) => {
    expect(errorOf(() => chain.verify(link)).code).toBe('INVALID_PROOF');
    expect(errorOf(() => chain.toBytes(link)).code).toBe('INVALID_PROOF');
    await expect(chain.next(runningEngine().engine, link)).rejects.toMatchObject({ code: 'INVALID_PROOF' });
  });

  it('refuse the link of another chain, and a proof of the right claim at another height', () => {
    const other = defineChain({ state: felt, step: asm`${step} nop` }, security);
    expect(errorOf(() => other.fromBytes(readFixture('second.link'))).code).toBe('INVALID_PROOF');
    const weak = defineChain({ state: felt, step, log2PaddedHeight: 16 }, FORGEABLE);
    expect(errorOf(() => weak.verify({ ...second, ...forged(weak.programDigest) })).details.reason).toBe(
      'chain-height',
    );
  });

  it.each([0, -1, 1.5, 2 + Number(P), 2n + P, '2'])('refuse %s steps', (steps) => {
    expect(errorOf(() => chain.verify({ ...second, steps: steps as number })).details.place).toBe('link.steps');
  });

  it('need no claim, and refuse a false one', () => {
    expect(chain.verify({ ...second, claim: undefined })).toBe(true);
    expect(errorOf(() => chain.verify({ ...second, claim: first.claim })).code).toBe('CLAIM_MISMATCH');
  });

  const bytes = readFixture('second.link');
  const withWord = (index: number, word: bigint) => {
    const copy = Buffer.from(bytes);
    copy.writeBigUInt64LE(word, 8 * index);
    return copy;
  };
  it.each([
    ['it is empty', new Uint8Array(0)],
    ['it is cut short, at 30 bytes', bytes.subarray(0, 30)],
    ['in its proof, the length', bytes.subarray(0, -1)],
    ['bytes follow the last word', Buffer.concat([bytes, Buffer.of(10)])],
    ['some other file', bytes.subarray(48)],
    ['of version 2, and this release knows version 1', withWord(1, 2n)],
    ['is it of another chain?', withWord(2, 2n ** 60n)],
    ['it states 0 steps', withWord(3, 0n)],
    ['p or more', withWord(3, 2n + P)],
  ])('say of a bad checkpoint: %s', (message, content) => {
    expect(errorOf(() => chain.fromBytes(content))).toMatchObject({
      code: 'INVALID_FORMAT',
      message: expect.stringContaining(message),
    });
  });

  it('refuse a checkpoint whose state was changed', () => {
    expect(errorOf(() => chain.fromBytes(withWord(5, 103n))).code).toBe('INVALID_PROOF');
  });
});
