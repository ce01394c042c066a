import { describe, expect, it } from 'vitest';
import { nonDeterminismFromJson, nonDeterminismToJson, toNonDeterminism } from '../../src/formats/non-determinism.js';
import { programFromJson } from '../../src/formats/program.js';
import { assemble } from '../../src/isa/assembler.js';
import { NameKeys } from '../../src/isa/name-keys.js';
import { P } from '../../src/math/field.js';
import { FeltMap } from '../../src/vm/felt-map.js';
import { KeyIndex } from '../../src/vm/key-index.js';
import { run } from '../../src/vm/run.js';
import { errorOf, executionOf } from './support.js';

const word = (value: bigint) => BigInt.asUintN(64, value);
const range = (length: number) => Array.from({ length }, (_, index) => index);

/** Keys that V8 puts in one bucket: its hash of a bigint, run backwards. */
function collidingInV8(count: number) {
  const divide = (value: bigint, odd: bigint) =>
    word(value * range(6).reduce((inverse) => word(inverse * (2n - odd * inverse)), odd));
  const unshift = (value: bigint, by: bigint) => range(6).reduce((guess) => value ^ (guess >> by), value);
  const keyOf = (hash: bigint) =>
    divide(unshift(divide(unshift(divide(unshift(hash, 22n), 65n), 11n), 21n), 31n) + 1n, 0x3_ffffn);
  return range(count)
    .map((index) => keyOf(BigInt(index) << 30n))
    .filter((key) => key < P);
}

describe('the index of RAM cells and u32 operations', () => {
  /** Slots looked at for each key, counted through the table's own array. */
  function probesPerKey(keyWords: number, keys: number[][]) {
    const index = new KeyIndex(keyWords);
    keys.forEach((key, number) => expect(index.numberOf(Uint32Array.from(key))).toBe(number));
    let reads = 0;
    const slots = index['slots'];
    const get = (_, slot) => ((reads += Number(slot !== 'length')), slots[slot]);
    Object.assign(index, { slots: new Proxy({}, { get }) });
    for (const key of keys) index.lookUp(Uint32Array.from(key));
    return reads / keys.length;
  }

  const mixed = (low: number) => Math.imul(low, 0x9e3779b1) ^ (Math.imul(low, 0x9e3779b1) >>> 15);

  it.each([
    ['made for a multiplicative hash', 1, (n) => [16 * n, mixed(16 * n)]],
    ['that differ in their top bits', 1, (n) => [0, n << 20]],
    ['with equal halves', 1, (n) => [16 * n, 16 * n]],
    ['in a row', 1, (n) => [n, 0]],
    ['of two equal words', 2, (n) => [16 * n, n, 16 * n, n]],
  ])('spreads keys %s', (_, keyWords, keyOf) => {
    expect(probesPerKey(keyWords, range(4096).map(keyOf))).toBeLessThan(20);
  });
});

describe('initial RAM', () => {
  const ramOf = (keys: bigint[]) => nonDeterminismFromJson(`{"ram":{${keys.map((key, at) => `"${key}":${at}`)}}}`).ram;

  it('is a real Map, which can be cloned, for addresses that nobody chose', () => {
    const keys = range(50_000).map((index) => BigInt(index % 2 ? index : 2 ** 32 * index));
    expect(structuredClone(ramOf(keys)).get(keys[777])).toBe(777n);
  });

  it('is kept out of a Map where it would collide there, and works as ever', () => {
    const keys = collidingInV8(2000);
    const entries = keys.map((key, at) => [key, BigInt(at)]);
    for (const ram of [ramOf(keys), toNonDeterminism({ ram: entries }).ram]) {
      expect(ram).toBeInstanceOf(FeltMap);
      expect([[...ram], [...ram.keys()], [...ram.values()]]).toEqual([entries, keys, entries.map(([, at]) => at)]);
      expect([ram.has(keys[5]), ram.has(keys[5] + 2n ** 64n), ram.get(3n)]).toEqual([true, false, undefined]);
      expect(new Map(nonDeterminismFromJson(nonDeterminismToJson({ ram })).ram)).toEqual(new Map(ram));
      const reader = executionOf(`push ${keys[1234]} read_mem 1 pop 1 write_io 1 halt`, [], { ram });
      expect([run(reader).output, run(reader).output]).toEqual([[1234n], [1234n]]);
      expect(() => structuredClone(ram)).toThrow(/clone/);
    }
  });

  it("is never looked up in a caller's Map", () => {
    const ram = Object.assign(new Map([[5n, 6n]]), { get: undefined, has: undefined });
    const execution = executionOf('push 5 read_mem 2 pop 1 write_io 2 halt');
    expect(run({ ...execution, nonDeterminism: { ...execution.nonDeterminism, ram } }).output).toEqual([0n, 6n]);
  });
});

it('long labels get short keys, and stay apart', () => {
  const names = ['a', 'b'].flatMap((letter) => ['x'.repeat(20_000) + letter, letter + 'x'.repeat(20_000)]);
  const keys = new NameKeys();
  expect(Math.max(...names.map((name) => keys.keyOf(name).length))).toBeLessThan(20);
  const source = names.map((name) => `call ${name} `).join('') + names.map((name) => `${name}: nop `).join('');
  expect([...assemble(source).words].filter((_, at) => at < 8 && at % 2)).toEqual([8n, 9n, 10n, 11n]);
});

it('a program keeps a few labels far outside it, and no more', () => {
  const read = (count: number) =>
    programFromJson(
      `{"instructions":["Halt"],"address_to_label":{${range(count).map((at) => `"${2 ** 40 + at}":"a"`)}}}`,
    );
  expect(read(1024).labels.size).toBe(1024);
  expect(errorOf(() => read(1025)).code).toBe('INVALID_FORMAT');
});
