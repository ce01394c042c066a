// The Tip5 permutation. Its lookup acts on the bytes of the Montgomery form x·2^64, so the state is kept in that form,
// and loose. Nothing else notices: the matrix is linear, and (2^64)^7 ≡ 2^64.
#import field

// The S-box of each byte, then the round constants in Montgomery form.
@group(0) @binding(1) var<storage, read> tables: array<Felt>;

var<workgroup> byteSbox: array<u32, SBOX_ENTRIES>;
// On a GPU it is indexed by constants only, so that it stays in registers.
var<private> sponge: array<Felt, STATE_WORDS>;

// Every thread of the workgroup must call this first.
fn loadSbox(thread: u32) {
  for (var byte = thread; byte < SBOX_ENTRIES; byte += THREADS) {
    byteSbox[byte] = tables[byte].x;
  }
  workgroupBarrier();
}

fn toMontgomery(a: Felt) -> Felt {
  return reduce128(vec4u(ZERO, a));
}

// Canonical. 2^−64 ≡ −2^32.
fn fromMontgomery(a: Felt) -> Felt {
  return subtract(ZERO, canonical(reduce96(vec3u(0u, a))));
}

fn substituteBytes(word: u32) -> u32 {
  let low = byteSbox[word & 0xffu] + byteSbox[bitField(word, 8u, 8u)] * 0x100u;
  let high = byteSbox[bitField(word, 16u, 8u)] + byteSbox[bitField(word, 24u, 8u)] * 0x100u;
  return low + high * 0x10000u;
}

fn lookUp(a: Felt) -> Felt {
  let reduced = canonical(a);
  return Felt(substituteBytes(reduced.x), substituteBytes(reduced.y));
}

fn seventhPower(a: Felt) -> Felt {
  let square = looseProduct(a, a);
  return looseProduct(looseProduct(square, square), looseProduct(square, a));
}

// The matrix's entries sum to just over 2^19, so twice a row's product with limbs of 11 bits is just over 2^31.
const LIMB_MASK = 0x7ffu;
const HALF = STATE_WORDS / 2u;
// Lifts the difference of two entries above zero: GPUs multiply small numbers faster only if they have no sign.
const LIFT = 0x10000u;

fn limbs(word: u32) -> vec3u {
  return vec3u(word & LIMB_MASK, bitField(word, 11u, 11u), bitField(word, 22u, 10u));
}

// The 52-bit number whose limbs are half of `doubled`, plus a word, plus a carry of 20 bits.
fn joinLimbs(doubled: vec3u, addend: u32, carry: u32) -> vec2u {
  let first = (doubled.x >> 1u) + carry;
  let low = first + doubled.y * 0x400u + doubled.z * 0x200000u + addend;
  let high = bitField(bitField(bitField(first, 10u, 22u) + doubled.y, 11u, 21u) + doubled.z, 11u, 21u);
  return vec2u(low, high + u32(low < addend));
}

// The MDS matrix and the round constants, on the low words and then on the high words. A circulant matrix is
// [A B; B A], so the halves of 2·M·(u, v) are (A + B)(u + v) ± (A − B)(u − v), which takes half of the products.
fn mix(round: u32) {
  var carries: array<u32, STATE_WORDS>;
  #unroll
  for (var word = 0u; word < 2u; word++) {
    var sums: array<vec3u, HALF>;
    // Each is u − v + LIMB_MASK.
    var differences: array<vec3u, HALF>;
    var total = vec3u();
    #unroll
    for (var column = 0u; column < HALF; column++) {
      let u = limbs(sponge[column][word]);
      let v = limbs(sponge[column + HALF][word]);
      sums[column] = u + v;
      differences[column] = u + (v ^ vec3u(LIMB_MASK));
      total += differences[column];
    }
    #unroll
    for (var row = 0u; row < HALF; row++) {
      var even = vec3u();
      var odd = (vec3u() - total) * LIFT;
      var bias = 0u;
      #unroll
      for (var column = 0u; column < HALF; column++) {
        const a = MDS_FIRST_COLUMN[(STATE_WORDS + row - column) % STATE_WORDS];
        const b = MDS_FIRST_COLUMN[HALF + row - column];
        even += (a + b) * sums[column];
        odd += (LIFT + a - b) * differences[column];
        bias += a;
        bias -= b;
      }
      odd -= vec3u(bias * LIMB_MASK);
      #unroll
      for (var side = 0u; side < 2u; side++) {
        const index = row + side * HALF;
        let constant = tables[SBOX_ENTRIES + round * STATE_WORDS + index][word];
        let sum = joinLimbs(select(even + odd, even - odd, side == 1u), constant, carries[index]);
        sponge[index][word] = sum.x;
        carries[index] = sum.y;
      }
    }
  }
  #unroll
  for (var index = 0u; index < STATE_WORDS; index++) {
    sponge[index] = reduce96(vec3u(sponge[index], carries[index]));
  }
}

fn permute() {
  for (var round = 0u; round < ROUNDS; round++) {
    #unroll unless SOFTWARE
    for (var index = 0u; index < LOOKUP_WORDS; index++) {
      sponge[index] = lookUp(sponge[index]);
    }
    #unroll unless SOFTWARE
    for (var index = LOOKUP_WORDS; index < STATE_WORDS; index++) {
      sponge[index] = seventhPower(sponge[index]);
    }
    mix(round);
  }
}
