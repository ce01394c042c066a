// The field of p = 2^64 − 2^32 + 1, on 32-bit words. It rests on 2^64 ≡ 2^32 − 1 and 2^96 ≡ −1.
// A value is canonical if it is below p, and loose if it is any 64-bit number. Buffers hold canonical values.
#import bits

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
  return Felt(low, a.y - u32(low > a.x));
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
  let lowered = low - u32(high < a.y);
  return Felt(lowered, high + u32(lowered < low));
}

// A loose value for a number of four words.
fn reduce128(a: vec4u) -> Felt {
  let rest = reduce96(a.xyz);
  let high = rest.y - u32(rest.x < a.w);
  return restore(Felt(rest.x - a.w, high), high > rest.y);
}

// WGSL has no wide product, so products are built from 16-bit digits, which GPUs multiply at full rate.
fn digits(a: Felt) -> vec4u {
  return vec4u(a.x & 0xffffu, highDigit(a.x), a.y & 0xffffu, highDigit(a.y));
}

// One row of long multiplication: each sum has a digit of the result, and above it the carry into the next sum.
// A product of digits and two more digits come to at most 2^32 − 1.
fn productRow(left: vec4u, digit: u32, addend: vec4u) -> vec4u {
  let terms = left * digit + addend;
  let second = terms.y + highDigit(terms.x);
  let third = terms.z + highDigit(second);
  return vec4u(terms.x, second, third, terms.w + highDigit(third));
}

// The digits of a row after its first, which is final.
fn upperDigits(row: vec4u) -> vec4u {
  return vec4u(row.yzw & vec3u(0xffffu), highDigit(row.w));
}

// a·b + c as four words, for loose operands.
fn wideProduct(a: Felt, b: Felt, c: Felt) -> vec4u {
  let left = digits(a);
  let right = digits(b);
  let row0 = productRow(left, right.x, digits(c));
  let row1 = productRow(left, right.y, upperDigits(row0));
  let row2 = productRow(left, right.z, upperDigits(row1));
  let row3 = productRow(left, right.w, upperDigits(row2));
  let words = (vec3u(row0.x, row2.x, row3.y) & vec3u(0xffffu)) + vec3u(row1.x, row3.x, row3.z) * 0x10000u;
  return vec4u(words, row3.w);
}

fn looseProduct(a: Felt, b: Felt) -> Felt {
  return reduce128(wideProduct(a, b, ZERO));
}

// In ten products of digits: the six of different digits are summed, doubled, and added to the four squares.
fn looseSquare(a: Felt) -> Felt {
  let d = digits(a);
  // The low halves of these are the digits 1 to 4 of that sum, and the last has the digits 5 and 6.
  let first = d.x * d.y;
  let second = d.x * d.z + highDigit(first);
  let outer = d.x * d.w + highDigit(second);
  let third = d.y * d.z + (outer & 0xffffu);
  let fourth = d.y * d.w + highDigit(outer) + highDigit(third);
  let last = d.z * d.w + highDigit(fourth);
  let mixed = vec3u((first & 0xffffu) + second * 0x10000u, (third & 0xffffu) + fourth * 0x10000u, last);
  let passedUp = vec3u(bitField(mixed.x, 15u, 17u), bitField(mixed.y, 15u, 17u), bitField(mixed.z, 15u, 17u));
  let doubled = vec4u(mixed * 0x20000u, 0u) + vec4u(0u, passedUp);
  // A square of a digit has room for a carry.
  let squares = d * d;
  let word0 = squares.x + doubled.x;
  let word1 = (squares.y + u32(word0 < doubled.x)) + doubled.y;
  let word2 = (squares.z + u32(word1 < doubled.y)) + doubled.z;
  return reduce128(vec4u(word0, word1, word2, (squares.w + u32(word2 < doubled.z)) + doubled.w));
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
    square = looseSquare(square);
  }
  return result;
}
