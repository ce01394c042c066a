import { add, mul, sub } from './lib/field';

let r0: u64, r1: u64, r2: u64;

function multiply(a0: u64, a1: u64, a2: u64, b0: u64, b1: u64, b2: u64): void {
  const x3 = add(mul(a1, b2), mul(a2, b1));
  const x4 = mul(a2, b2);
  r0 = sub(mul(a0, b0), x3);
  r1 = add(add(mul(a0, b1), mul(a1, b0)), sub(x3, x4));
  r2 = add(add(mul(a0, b2), mul(a1, b1)), add(mul(a2, b0), x4));
}

function put(at: usize, stride: usize): void {
  store<u64>(at, r0);
  store<u64>(at + stride, r1);
  store<u64>(at + 2 * stride, r2);
}

export function fillExtensionPowers(
  target: usize,
  stride: usize,
  rows: u32,
  s0: u64,
  s1: u64,
  s2: u64,
  q0: u64,
  q1: u64,
  q2: u64,
): void {
  multiply(s0, s1, s2, 1, 0, 0);
  for (let row: u32 = 0; row < rows; row++, target += 8) {
    put(target, stride);
    multiply(r0, r1, r2, q0, q1, q2);
  }
}

export function scan(
  steps: usize,
  stepsStride: usize,
  carry: usize,
  carryStride: usize,
  target: usize,
  targetStride: usize,
  rows: u32,
): void {
  multiply(load<u64>(carry), load<u64>(carry + carryStride), load<u64>(carry + 2 * carryStride), 1, 0, 0);
  for (let row: u32 = 0; row < rows; row++, steps += 8, target += 8) {
    put(target, targetStride);
    multiply(r0, r1, r2, load<u64>(steps), load<u64>(steps + stepsStride), load<u64>(steps + 2 * stepsStride));
    r0 = add(r0, load<u64>(steps + 3 * stepsStride));
    r1 = add(r1, load<u64>(steps + 4 * stepsStride));
    r2 = add(r2, load<u64>(steps + 5 * stepsStride));
  }
  put(carry, carryStride);
}

export function fold(
  low: usize,
  lowStride: usize,
  high: usize,
  highStride: usize,
  target: usize,
  targetStride: usize,
  rows: u32,
  c0: u64,
  c1: u64,
  c2: u64,
  start: u64,
  ratio: u64,
): void {
  for (let row: u32 = 0; row < rows; row++, low += 8, high += 8, target += 8, start = mul(start, ratio)) {
    multiply(
      sub(load<u64>(low), load<u64>(high)),
      sub(load<u64>(low + lowStride), load<u64>(high + highStride)),
      sub(load<u64>(low + 2 * lowStride), load<u64>(high + 2 * highStride)),
      c0,
      c1,
      c2,
    );
    put(target, targetStride);
    for (let w: u32 = 0; w < 3; w++) {
      const sum = add(load<u64>(low + w * lowStride), load<u64>(high + w * highStride));
      store<u64>(
        target + w * targetStride,
        mul(add(sum, mul(load<u64>(target + w * targetStride), start)), 0x7fff_ffff_8000_0001),
      );
    }
  }
}
