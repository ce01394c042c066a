// Four transforms side by side, of 8 to 64 elements each.
//
// A *slot* holds four elements as integers modulo 2^96 + 1, a multiple of p: a vector for each of four limbs, with the
// weights 1, 2^24, 2^48 and 2^72. The limbs start below 2^25, so 64 of them add up with no carry, and the roots of unity
// are shifts. A *factor* is a quad x and then the quad x·φ².
import { transform1, transform2, transform4, transform8, twist } from '../generated/butterflies';
import { crossFirst, crossRest, highHalves, lowHalves, QUAD_BYTES } from './quad';

export const MIN_LOG2_RADIX: u32 = 3;
export const MAX_LOG2_RADIX: u32 = 6;
export const FACTOR_BYTES: usize = 2 * QUAD_BYTES;

const SLOT_BYTES: usize = 64;
const ROW_BYTES: usize = 8 * SLOT_BYTES;
const TILE_BYTES: usize = 8 * ROW_BYTES;
const TILE: usize = memory.data(TILE_BYTES, 64);
const HALFWAY: usize = memory.data(TILE_BYTES, 64);

/** slot = quad · factor / φ, as y·x/φ = y1·x − y0·x·φ². The first limb is below 2^24, the others below 2^25. @inline */
function multiplyToSlot(slot: usize, quad: usize, factor: usize): void {
  const y0 = v128.load(quad);
  const y1 = v128.load(quad, 16);
  const x0 = v128.load(factor);
  const w0 = v128.load(factor, 32);
  const a = crossFirst(y1, x0, y0, w0);
  const aRest = crossRest(y1, x0, y0, w0);
  const a0 = lowHalves(a, aRest);
  const a1 = highHalves(a, aRest);
  v128.store(slot, v128.and(a0, i32x4.splat(0xff_ffff)));
  const x1 = v128.load(factor, 16);
  const w1 = v128.load(factor, 48);
  const b = crossFirst(y1, x1, y0, w1);
  const bRest = crossRest(y1, x1, y0, w1);
  const b0 = lowHalves(b, bRest);
  const b1 = highHalves(b, bRest);
  const low16 = i32x4.splat(0xffff);
  const middle = i32x4.add(v128.and(a1, low16), v128.and(b0, low16));
  const upper = i32x4.add(i32x4.shr_s(a1, 16), i32x4.shr_u(b0, 16));
  v128.store(slot, i32x4.shr_s(b1, 8), 48);
  v128.store(slot, i32x4.add(i32x4.shr_u(a0, 24), i32x4.shl(middle, 8)), 16);
  v128.store(slot, i32x4.add(upper, v128.and(i32x4.shl(b1, 16), i32x4.splat(0xff_ffff))), 32);
}

/** The first limb is within ±(2^31 − 2^16). Carries are found as in `reduceHalves`. @inline */
function slotToQuad(quad: usize, slot: usize): void {
  const l1 = v128.load(slot, 16);
  const l2 = v128.load(slot, 32);
  const l3 = v128.load(slot, 48);
  // Each limb is cut at a power of φ, into an unsigned word below and a small signed one above.
  const smallSquare = i32x4.shr_s(l2, 16);
  const wordSquare = i32x4.shl(l3, 8);
  const lowStart = i32x4.sub(i32x4.sub(v128.load(slot), i32x4.shr_s(l3, 24)), smallSquare);
  const lowPartial = i32x4.add(lowStart, i32x4.shl(l1, 24));
  const low = i32x4.sub(lowPartial, wordSquare);
  const carry = i32x4.sub(i32x4.gt_s(low, lowPartial), i32x4.gt_s(lowStart, lowPartial));
  const highStart = i32x4.add(i32x4.add(i32x4.shr_s(l1, 8), smallSquare), carry);
  // Each wrap of the high limb is φ² = φ − 1, and leaves it low enough to take the 1.
  const highPartial = i32x4.add(highStart, i32x4.shl(l2, 16));
  const firstWrap = i32x4.gt_s(highStart, highPartial);
  const highRaised = i32x4.sub(highPartial, firstWrap);
  const high = i32x4.add(highRaised, wordSquare);
  const secondWrap = i32x4.gt_s(highRaised, high);
  const lowered = i32x4.add(i32x4.add(low, firstWrap), secondWrap);
  v128.store(quad, lowered);
  v128.store(quad, i32x4.add(i32x4.sub(high, secondWrap), i32x4.gt_s(lowered, low)), 16);
}

/** target = quad · factor / φ */
export function multiplyQuad(target: usize, quad: usize, factor: usize): void {
  multiplyToSlot(TILE, quad, factor);
  slotToQuad(target, TILE);
}

function fillTile(quad: usize, stride: usize, factor: usize, log2Radix: u32): void {
  const step = TILE_BYTES >> log2Radix;
  let slot = TILE;
  do {
    multiplyToSlot(slot, quad, factor);
    quad += stride;
    factor += FACTOR_BYTES;
  } while ((slot += step) < TILE + TILE_BYTES);
}

/** Output k is in row k mod 8, at column k div 8. */
function drainTile(quad: usize, stride: usize, log2Radix: u32): void {
  const radix: u32 = 1 << log2Radix;
  let k: u32 = 0;
  do {
    slotToQuad(quad, TILE + (k & 7) * ROW_BYTES + (k >> 3) * SLOT_BYTES);
    quad += stride;
  } while (++k < radix);
}

/** Multiplies 2^log2Radix quads each by its own factor, over φ, and transforms them. The target may be the source. */
export function transformQuads(
  source: usize,
  sourceStride: usize,
  factors: usize,
  target: usize,
  targetStride: usize,
  log2Radix: u32,
): void {
  fillTile(source, sourceStride, factors, log2Radix);
  const step: u32 = 64 >> log2Radix;
  for (let index: u32 = 0; index < 8; index += step) transform8(TILE + index * SLOT_BYTES, HALFWAY + index * ROW_BYTES);
  for (let index = step; index < 8; index += step) twist(index, HALFWAY + index * ROW_BYTES);
  for (let index: u32 = 0; index < 8; index++) {
    const column = HALFWAY + index * SLOT_BYTES;
    const row = TILE + index * ROW_BYTES;
    if (step == 1) transform8(column, row);
    else if (step == 2) transform4(column, row);
    else if (step == 4) transform2(column, row);
    else transform1(column, row);
  }
  drainTile(target, targetStride, log2Radix);
}
