// Writes the small transforms of assemblyscript/lib/tile.ts as straight-line code. They need no multiplication: p divides
// 2^96 + 1, and the roots of unity up to order 64 are powers of two.
import { base, rootOfUnity } from '../../../src/math/field.js';
import { range, StraightLine, term, type Term } from './source.js';

const LIMBS = 4;
const LIMB_BITS = 24;
/** A slot has a vector for each limb. A tile is a grid of 8 by 8 slots. */
const SLOT_BYTES = 16 * LIMBS;
const SIDE = 8;

/** A negation is only noted, and mostly disappears in the next sum. */
interface Limb {
  readonly term: Term;
  readonly negated: boolean;
}

type Slot = readonly Limb[];

const ORDER_OF_TWO = 2 * LIMBS * LIMB_BITS;

function log2Root(order: number): number {
  const root = rootOfUnity(order);
  return range(ORDER_OF_TWO).find((exponent) => base.pow(2n, exponent) === root)!;
}

const negate = (limb: Limb): Limb => ({ term: limb.term, negated: !limb.negated });

function add(a: Limb, b: Limb): Limb {
  if (a.negated === b.negated) return { term: term('i32x4.add', a.term, b.term), negated: a.negated };
  return { term: a.negated ? term('i32x4.sub', b.term, a.term) : term('i32x4.sub', a.term, b.term), negated: false };
}

/** slot · 2^exponent. Whole limbs only change places, and sign as they pass 2^96. */
function shift(slot: Slot, exponent: number): Slot {
  exponent %= ORDER_OF_TWO;
  if (exponent >= LIMB_BITS) return shift([negate(slot[LIMBS - 1]), ...slot.slice(0, -1)], exponent - LIMB_BITS);
  if (exponent === 0) return slot;
  const mask = term('i32x4.splat', 2 ** LIMB_BITS - 1);
  const spilled = slot.map((limb) => ({ ...limb, term: term('i32x4.shr_s', limb.term, LIMB_BITS - exponent) }));
  return shift(spilled, LIMB_BITS).map((carry, index) =>
    add({ ...slot[index], term: term('v128.and', term('i32x4.shl', slot[index].term, exponent), mask) }, carry),
  );
}

function transform(slots: readonly Slot[]): readonly Slot[] {
  if (slots.length === 1) return slots;
  const half = slots.length / 2;
  const sum = (i: number): Slot => slots[i].map((limb, index) => add(limb, slots[i + half][index]));
  const difference = (i: number): Slot => slots[i].map((limb, index) => add(limb, negate(slots[i + half][index])));
  const even = transform(range(half).map(sum));
  const odd = transform(range(half).map((i) => shift(difference(i), i * log2Root(slots.length))));
  return even.flatMap((slot, i) => [slot, odd[i]]);
}

const load = (address: string, slot: number): Slot =>
  range(LIMBS).map((index) => ({ term: term('v128.load', address, slot * SLOT_BYTES + 16 * index), negated: false }));

const valueOf = (limb: Limb): Term => (limb.negated ? term('i32x4.sub', term('i32x4.splat', 0), limb.term) : limb.term);

/** Reads `size` slots spread evenly down a column of one tile, and writes their transform along a row of another. */
function transformSource(size: number): string {
  const code = new StraightLine();
  const result = transform(range(size).map((i) => load('column', (i * SIDE * SIDE) / size)));
  // Outputs of one parity, in limbs of one parity, share all their intermediate values, and these fit the registers.
  for (const [parity, limb] of range(4).map((index) => [index >> 1, index & 1])) {
    for (const first of [parity, parity + 2]) {
      for (const index of [limb, limb + 2]) {
        for (const k of [first, first + 4].filter((output) => output < size)) {
          code.store('row', k * SLOT_BYTES + 16 * index, valueOf(result[k][index]));
        }
      }
    }
    code.dropLoads();
  }
  return code.toFunction(`transform${size}(column: usize, row: usize)`);
}

/** Multiplies slot k of the tile's row `index` by ω^(index·k), for ω of order 64. */
function twistSource(index: number): string {
  const code = new StraightLine();
  for (let k = 1; k < SIDE; k++) {
    const slot = load('row', k);
    code.prepare(slot.map((limb) => limb.term));
    shift(slot, index * k * log2Root(SIDE * SIDE)).forEach((limb, at) =>
      code.store('row', k * SLOT_BYTES + 16 * at, valueOf(limb)),
    );
  }
  return code.toFunction(`twist${index}(row: usize)`);
}

/** The source of `assemblyscript/generated/butterflies.ts`. */
export function butterfliesSource(): string {
  const twisted = range(SIDE).slice(1);
  return [
    ...[1, 2, 4, 8].map(transformSource),
    ...twisted.map(twistSource),
    'export function twist(index: u32, row: usize): void {',
    `switch (index) { ${twisted.map((index) => `case ${index}: return twist${index}(row);`).join(' ')} }`,
    '}',
  ].join('\n');
}
