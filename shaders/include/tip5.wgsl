// The Tip5 permutation. Its lookup acts on the bytes of the Montgomery form x·2^64, so the state is kept in that form,
// and loose. Nothing else notices: the matrix is linear, and (2^64)^7 ≡ 2^64.
#import field

// The S-box of each byte, then the limbs of the round constants, as src/backend/webgpu/tip5-tables.ts makes them.
@group(0) @binding(1) var<storage, read> tables: array<u32>;

var<workgroup> byteSbox: array<u32, SBOX_ENTRIES>;
// On a GPU it is indexed by constants only, so that it stays in registers.
var<private> sponge: array<Felt, STATE_WORDS>;

// Every thread of the workgroup must call this first.
fn loadSbox(thread: u32) {
  for (var byte = thread; byte < SBOX_ENTRIES; byte += THREADS) {
    byteSbox[byte] = tables[byte];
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
  let square = looseSquare(a);
  return looseProduct(looseSquare(square), looseProduct(square, a));
}

const LIMB_MASK = (1u << MDS_LIMB_BITS) - 1u;
const HALF = STATE_WORDS / 2u;
// Lifts the difference of two entries above zero: GPUs multiply small numbers faster only if they have no sign.
const LIFT = 0x10000u;

fn limbOf(a: Felt, limb: u32) -> u32 {
  let first = (limb * MDS_LIMB_BITS) % 32u;
  let bits = bitField(select(a.x, a.y, limb > 2u), first, min(MDS_LIMB_BITS, 32u - first));
  return select(bits, (bits + a.y * 0x40u) & LIMB_MASK, limb == 2u);
}

// The new state, as far as its limbs have been summed: two words, and the carry out of the last doubled limb. After the
// fifth limb, that carry is the third word.
var<private> mixed: array<vec3u, STATE_WORDS>;

fn addLimb(sum: vec3u, limb: u32, doubled: u32) -> vec3u {
  let carried = sum.z + doubled;
  var words = sum.xy;
  if limb == 0u {
    words.x = doubled >> 1u;
  } else if limb == 1u {
    words.x += doubled * 0x1000u;
  } else if limb == 2u {
    words = vec2u(words.x + doubled * 0x2000000u, carried >> 7u);
  } else {
    words.y += doubled * select(0x40u, 0x80000u, limb == 4u);
  }
  return vec3u(words, bitField(carried, 13u, 19u));
}

// One limb of the state times the matrix. A circulant matrix is [A B; B A], so the halves of 2·M·(u, v) are
// (A + B)(u + v) ± (A − B)(u − v), which takes half of the products.
//
// That fits 32 bits only with MDS_CENTRE taken off every entry. What this leaves out is the same in every row, a
// multiple of the limbs' total, and is returned to go in as `inherited` with the next limb.
fn mixLimb(round: u32, limb: u32, inherited: u32) -> u32 {
  var sums: array<u32, HALF>;
  // Each is u − v + LIMB_MASK, for which the constants make up.
  var differences: array<u32, HALF>;
  var totals = vec2u();
  #unroll
  for (var column = 0u; column < HALF; column++) {
    let u = limbOf(sponge[column], limb);
    let v = limbOf(sponge[column + HALF], limb);
    sums[column] = u + v;
    differences[column] = u + (v ^ LIMB_MASK);
    totals += vec2u(sums[column], differences[column]);
  }
  let constants = SBOX_ENTRIES + (round * MDS_LIMBS + limb) * STATE_WORDS;
  let evenStart = 2u * (inherited - MDS_CENTRE * totals.x);
  let oddStart = 0u - LIFT * totals.y;
  #unroll
  for (var row = 0u; row < HALF; row++) {
    var even = evenStart;
    var odd = oddStart;
    #unroll
    for (var column = 0u; column < HALF; column++) {
      const a = MDS_FIRST_COLUMN[(STATE_WORDS + row - column) % STATE_WORDS];
      const b = MDS_FIRST_COLUMN[HALF + row - column];
      even += (a + b) * sums[column];
      odd += (LIFT + a - b) * differences[column];
    }
    mixed[row] = addLimb(mixed[row], limb, even + odd + tables[constants + row]);
    mixed[row + HALF] = addLimb(mixed[row + HALF], limb, even - odd + tables[constants + row + HALF]);
  }
  return totals.x * (MDS_CENTRE >> MDS_LIMB_BITS);
}

// The MDS matrix and the round constants.
fn applyMatrix(round: u32) {
  #unroll
  for (var index = 0u; index < STATE_WORDS; index++) {
    mixed[index] = vec3u();
  }
  var inherited = 0u;
  #unroll
  for (var limb = 0u; limb < MDS_LIMBS; limb++) {
    inherited = mixLimb(round, limb, inherited);
  }
  // A sixth limb has the weight 2^65.
  #unroll
  for (var index = 0u; index < STATE_WORDS; index++) {
    sponge[index] = reduce96(mixed[index] + vec3u(0u, 0u, 2u * inherited));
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
    applyMatrix(round);
    // DXC takes over a minute on a loop that carries the state, unless each round ends in a value that it cannot know.
    let zero = params.firstGroup >> 31u;
    #unroll unless SOFTWARE
    for (var index = 0u; index < STATE_WORDS; index++) {
      sponge[index] ^= Felt(zero);
    }
  }
}
