// The field of p = 2^64 − 2^32 + 1, on 32-bit words. It rests on 2^64 ≡ 2^32 − 1 and 2^96 ≡ −1.
// A value is canonical if it is below p, and loose if it is any 64-bit number. Buffers hold canonical values.

// The low word, then the high word.
alias Felt = vec2u;

const ZERO = Felt(0u, 0u);
const ONE = Felt(1u, 0u);

fn canonical(a: Felt) -> Felt {
  let over = (a.y == 0xffffffffu) & (a.x != 0u);
  return Felt(a.x - u32(over), select(a.y, 0u, over));
}

// a + p modulo 2^64 if `negative`, which makes good a borrow out of the high word.
fn restore(a: Felt, negative: bool) -> Felt {
  let low = a.x + u32(negative);
  return Felt(low, a.y - u32(negative & (low != 0u)));
}

// Takes b ≤ p. The result is canonical if a is.
fn subtract(a: Felt, b: Felt) -> Felt {
  let borrow = a.x < b.x;
  return restore(Felt(a.x - b.x, a.y - b.y - u32(borrow)), (a.y < b.y) | ((a.y == b.y) & borrow));
}

// p − a, for a canonical a.
fn complement(a: Felt) -> Felt {
  return Felt(1u - a.x, ~a.y - u32(a.x > 1u));
}

// Takes a canonical b. The result is canonical if a is.
fn add(a: Felt, b: Felt) -> Felt {
  return subtract(a, complement(b));
}

// A loose value for a number of three words: a.xy + a.z·(2^32 − 1).
fn reduce96(a: vec3u) -> Felt {
  // A borrow needs a.z > 0, so a.z can pay it.
  let low = a.x - a.z;
  let high = a.y + (a.z - u32(a.x < a.z));
  // After a carry the sum is below 2^64 − 2^33 + 1, so that adding 2^32 − 1 cannot carry again.
  let carry = high < a.y;
  return Felt(low - u32(carry), high + u32(carry & (low != 0u)));
}

// A loose value for a number of four words.
fn reduce128(a: vec4u) -> Felt {
  let rest = reduce96(a.xyz);
  let borrow = rest.x < a.w;
  return restore(Felt(rest.x - a.w, rest.y - u32(borrow)), borrow & (rest.y == 0u));
}

// WGSL has no wide product, so products are built from 16-bit digits, which GPUs multiply at full rate.
fn digits(a: Felt) -> vec4u {
  return vec4u(a.x & 0xffffu, a.x >> 16u, a.y & 0xffffu, a.y >> 16u);
}

// a·b + c as four words, for loose operands.
fn wideProduct(a: Felt, b: Felt, c: Felt) -> vec4u {
  let left = digits(a);
  let right = digits(b);
  var upper = digits(c);
  var lower: vec4u;
  #unroll
  for (var row = 0u; row < 4u; row++) {
    // A product of digits and two more digits sum to at most 2^32 − 1.
    var sums = left * right[row] + upper;
    sums.y += sums.x >> 16u;
    sums.z += sums.y >> 16u;
    sums.w += sums.z >> 16u;
    lower[row] = sums.x & 0xffffu;
    upper = vec4u(sums.yzw & vec3u(0xffffu), sums.w >> 16u);
  }
  return vec4u(lower.xz, upper.xz) + vec4u(lower.yw, upper.yw) * 0x10000u;
}

fn looseProduct(a: Felt, b: Felt) -> Felt {
  return reduce128(wideProduct(a, b, ZERO));
}

// a·b + c: takes loose operands, gives a canonical result.
fn multiplyAdd(a: Felt, b: Felt, c: Felt) -> Felt {
  return canonical(reduce128(wideProduct(a, b, c)));
}

fn multiply(a: Felt, b: Felt) -> Felt {
  return multiplyAdd(a, b, ZERO);
}

// factor·base^exponent, canonical if the factor is.
fn timesPower(factor: Felt, base: Felt, exponent: u32) -> Felt {
  var result = factor;
  var square = base;
  for (var bits = exponent; bits != 0u; bits >>= 1u) {
    result = select(result, multiply(result, square), (bits & 1u) != 0u);
    square = looseProduct(square, square);
  }
  return result;
}
