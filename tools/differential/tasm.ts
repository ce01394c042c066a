// Compares typed encodings with the crates' BFieldCodec, and our generated assembly with tasm-lib's, by running both.
import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import * as tasm from '../../src/entries/tasm.js';
import { digestToHex } from '../../src/formats/hex.js';
import { writeJson, type JsonValue } from '../../src/formats/json-writer.js';
import { P } from '../../src/math/field.js';
import { anySample, Sample, Wallet } from '../../test/tasm/samples.js';
import { runReference } from './support/reference.js';

const { asm, list, u32, u64, xfelt } = tasm;
const SAMPLES = 500;
const EDITS_OF_EACH = 10;
const RUNS = 100;

let disagreements = 0;

function expectSame(what: string, ours: unknown, theirs: unknown): void {
  if (isDeepStrictEqual(ours, theirs)) return;
  disagreements++;
  console.error(what, { ours, theirs });
}

/** A sample as serde writes it, which shows that each word went to the right field. */
function serdeForm({ wallet, rows, triple, nested }: tasm.ValueOf<typeof Sample>): JsonValue {
  const coins = wallet.coins.map((coin) => ({ ...coin, lock: digestToHex(coin.lock) }));
  const point = { coefficients: wallet.point };
  return { wallet: { ...wallet, coins, point }, rows, triple, nested: nested?.some ?? null };
}

function ourDecoding(words: bigint[]): string {
  try {
    return writeJson(serdeForm(tasm.decode(Sample, words)));
  } catch (error) {
    if (error instanceof tasm.TritonError && error.code === 'INVALID_FORMAT') return 'null';
    throw error;
  }
}

const samples = fc.sample(anySample, { seed: 1, numRuns: SAMPLES });
const encodings = samples.map((sample) => tasm.encode(Sample, sample));
const edit = fc.tuple(
  fc.nat(),
  fc.constantFrom(0, 1, 1, 1),
  fc.subarray([0n, 1n, 2n, 2n ** 32n, P - 1n], { maxLength: 1 }),
);
const edited = fc.sample(edit, { seed: 2, numRuns: SAMPLES * EDITS_OF_EACH }).map(([at, removed, inserted], index) => {
  const words = encodings[index % SAMPLES];
  return words.toSpliced(at % words.length, removed, ...inserted);
});

const input = [...encodings, ...edited].map((words) => words.join(' ')).join('\n');
const decoded = runReference('tasm', ['decode'], { input }).split('\n');
samples.forEach((sample, index) => expectSame('encoding', writeJson(serdeForm(sample)), decoded[index]));
edited.forEach((words, index) => expectSame('edited encoding', ourDecoding(words), decoded[SAMPLES + index]));
const refused = decoded.filter((line) => line === 'null').length;
console.log(`${SAMPLES} encodings and ${edited.length} edited ones, of which ${refused} are refused`);

const theirCode = JSON.parse(runReference('tasm', ['code'])) as Record<string, { code: string; subroutines: string }>;

/** The 16 deepest words hold the digest of the program, which differs. */
function finalState(program: string | tasm.Code, ram: Map<bigint, bigint>): unknown {
  const state = tasm.inspect({ program, nonDeterminism: { ram } });
  return { stack: state.stack.slice(0, -16), ram: new Map([...state.ram].filter(([, word]) => word !== 0n)) };
}

function compareCode(name: string, stack: bigint[], ours: tasm.Code, ram: Map<bigint, bigint>): void {
  const setUp = asm`${stack.map((word) => asm`push ${word}`)}`;
  const { code, subroutines } = theirCode[name];
  const theirs = `${tasm.link(setUp)} ${code} halt ${subroutines}`;
  expectSame(name, finalState(asm`${setUp} ${ours} halt`, ram), finalState(theirs, ram));
}

const onStack = tasm.chainMap(2, { input: u64, output: xfelt, body: asm`dup 7 pick 2 addi 1` });
const inMemory = tasm.chainMap(2, { input: list(u32), output: xfelt, body: asm`pick 1 read_mem 1 pop 1 dup 7` });

for (const { wallet, rows } of samples.slice(0, RUNS)) {
  const ram = new Map<bigint, bigint>();
  const keys = tasm.encodeToMemory(ram, 100, Wallet, wallet);
  const heights = tasm.encodeToMemory(ram, keys, list(u64), wallet.keys);
  const table = tasm.encodeToMemory(ram, heights, list(u64), wallet.memo ? [wallet.height] : []);
  const memos = tasm.encodeToMemory(ram, table, list(list(u32)), rows);
  tasm.encodeToMemory(ram, memos, list(list(u32)), wallet.memo ? [wallet.memo] : []);

  for (const { key } of Wallet.fields) {
    compareCode(`pointer ${key}`, [100n], tasm.fieldPointer(Wallet, key), ram);
    compareCode(`with size ${key}`, [100n], tasm.fieldWithSize(Wallet, key), ram);
  }
  compareCode('destructure', [100n], tasm.destructure(Wallet), ram);
  compareCode('size', [100n], tasm.validatedSize(Wallet), ram);
  compareCode('map static', [77n, keys, heights], asm`call ${onStack}`, ram);
  compareCode('map dynamic', [77n, table, memos], asm`call ${inMemory}`, ram);
}
console.log(`${Object.keys(theirCode).length} pieces of tasm-lib's code, each beside ours on ${RUNS} values`);

console.log(`${disagreements} disagreements`);
process.exitCode = disagreements === 0 ? 0 : 1;
