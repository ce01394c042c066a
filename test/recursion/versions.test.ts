// Stored links and aggregates verify against these digests. If one changes, the change is wrong: never update a value here.
// A generator that writes other words is a new version, beside this one.
import { expect, it } from 'vitest';
import { assemble, digestToHex, programDigest } from '../../src/entries/index.js';
import { defineChain, starkVerifier } from '../../src/entries/recursion.js';
import * as tasm from '../../src/entries/tasm.js';
import { aggregateSource } from '../../src/recursion/aggregate-program.js';
import { DEFAULT_SECURITY } from '../../src/stark/parameters.js';

const { array, asm, felt, link, list, option, struct, u64 } = tasm;
const step = asm`dup 0 mul divine 1 add`;
const digestOf = (source: string) => digestToHex(programDigest(assemble(source)));

it('version 1 keeps the height and the digest of a chain at the default security', () => {
  const chain = defineChain({ state: felt, step });
  expect(chain.log2PaddedHeight).toBe(18);
  expect(digestToHex(chain.programDigest)).toBe(
    'a5e4127101604b5326230065b44b208382dbe2783a8374339b677ac8ac5272cfafd9e2dd5cc0b29b',
  );
});

it('version 1 keeps those of a chain with a wide state and other options', () => {
  const chain = defineChain({ state: array(felt, 200), step }, { securityLevel: 48, log2ExpansionFactor: 3 });
  expect(chain.log2PaddedHeight).toBe(17);
  expect(digestToHex(chain.programDigest)).toBe(
    'c0c485a268be19ada8233d965fead0ecdc771a3a9d068287085b1910964587a67ecaee45a2f7d200',
  );
});

it('version 1 keeps the digest of an aggregate', () => {
  expect(digestOf(aggregateSource(DEFAULT_SECURITY))).toBe(
    '298b3c9cd669bee6931f714a0b0849cced2f02187c898cac2ffb891e12c49c66832bb136c2f5b10d',
  );
});

it("version 1 keeps the digest of a user's program that calls the verifier", () => {
  expect(digestOf(link(asm`push 0 call ${starkVerifier().snippet} halt`))).toBe(
    '7398d782045b8e1de54435646d86bef8e6974b1c4f25c355065a935c010e716e44d1c6a745c3cf96',
  );
});

it('version 1 keeps the words of the helpers that a step may use', () => {
  const Record = struct({ a: u64, b: list(list(felt)), c: option(u64), d: array(list(u64), 2), e: felt });
  const accessors = [tasm.fieldPointer, tasm.fieldWithSize, tasm.fieldStartWithDistance];
  const snippets = [
    tasm.map({ input: u64, output: felt, body: asm`add` }),
    tasm.chainMap(3, { input: Record, output: u64, body: asm`` }),
    tasm.hashRange(),
    tasm.merkleRoot(3),
    tasm.verifyMerklePath(3),
  ];
  const code = asm`
    ${accessors.flatMap((accessor) => (['a', 'b', 'e'] as const).map((name) => accessor(Record, name)))}
    ${tasm.destructure(Record)} ${tasm.validatedSize(Record)}
    ${[tasm.readSecret, tasm.readMemory, tasm.writeMemory].map((transfer) => transfer(array(felt, 7)))}
    push ${tasm.staticAllocator().allocate(u64)}
    ${snippets.map((snippet) => asm`call ${snippet}`)}`;
  expect(digestOf(link(code))).toBe('9aa8ab486d4a342d905b4aa306195f2609e6a24c308cb73a5cb74fa32cf2b69a78d15eabd59ed563');
});
