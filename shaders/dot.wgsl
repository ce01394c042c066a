// Dot products. A workgroup takes DOT_LEFT columns against DOT_RIGHT, and its threads share out the rows. Products
// are summed as limbs of 13 bits, which leaves room to carry rarely, and each sum is reduced once.
#import dispatch
#import field

struct Params {
  left: Region,
  right: Region,
  output: Region,
  rightTiles: u32,
  firstGroup: u32,
}

@group(0) @binding(1) var<storage, read> left: array<Felt>;
@group(0) @binding(2) var<storage, read> right: array<Felt>;
@group(0) @binding(3) var<storage, read_write> output: array<Felt>;

const PAIRS = DOT_LEFT * DOT_RIGHT;
const LIMB_BITS = 13u;
const LIMB_MASK = (1u << LIMB_BITS) - 1u;
// The last limb has the weight 2^117, so it holds the sum of 2^21 products.
const SUM_LIMBS = 10u;
// One product adds less than 2^28 to a limb: at most four terms of 26 bits, or three and two of 25.
const TERMS_BETWEEN_CARRIES = 15u;

var<workgroup> totals: array<array<atomic<u32>, SUM_LIMBS>, PAIRS>;
var<private> sums: array<array<u32, SUM_LIMBS>, PAIRS>;

fn limbs(a: Felt) -> array<u32, 5> {
  let middle = (a.x >> 26u) + (a.y & 0x7fu) * 0x40u;
  return array(a.x & LIMB_MASK, (a.x >> 13u) & LIMB_MASK, middle, (a.y >> 7u) & LIMB_MASK, a.y >> 20u);
}

// A tile that overhangs a region repeats its last column; those sums are never stored.
fn accumulate(firstLeft: u32, firstRight: u32, row: u32) {
  #unroll
  for (var l = 0u; l < DOT_LEFT; l++) {
    let a = limbs(left[cell(params.left, min(firstLeft + l, params.left.columns - 1u), row)]);
    #unroll
    for (var r = 0u; r < DOT_RIGHT; r++) {
      let b = limbs(right[cell(params.right, min(firstRight + r, params.right.columns - 1u), row)]);
      #unroll
      for (var term = 0u; term < 25u; term++) {
        sums[l * DOT_RIGHT + r][term / 5u + term % 5u] += a[term / 5u] * b[term % 5u];
      }
    }
  }
}

fn propagateCarries() {
  #unroll
  for (var pair = 0u; pair < PAIRS; pair++) {
    #unroll
    for (var limb = 1u; limb < SUM_LIMBS; limb++) {
      sums[pair][limb] += sums[pair][limb - 1u] >> LIMB_BITS;
      sums[pair][limb - 1u] &= LIMB_MASK;
    }
  }
}

fn reduceTotal(pair: u32) -> Felt {
  var total = ZERO;
  for (var limb = SUM_LIMBS; limb > 0u; limb--) {
    total = multiplyAdd(total, Felt(1u << LIMB_BITS, 0u), Felt(atomicLoad(&totals[pair][limb - 1u]), 0u));
  }
  return total;
}

@compute @workgroup_size(THREADS)
fn main(invocation: Invocation) {
  let firstLeft = (groupIndex(invocation) / params.rightTiles) * DOT_LEFT;
  let firstRight = (groupIndex(invocation) % params.rightTiles) * DOT_RIGHT;
  let rows = params.left.rows;
  for (var first = invocation.thread; first < rows; first += TERMS_BETWEEN_CARRIES * THREADS) {
    for (var row = first; row < min(first + TERMS_BETWEEN_CARRIES * THREADS, rows); row += THREADS) {
      accumulate(firstLeft, firstRight, row);
    }
    propagateCarries();
  }
  #unroll
  for (var pair = 0u; pair < PAIRS; pair++) {
    #unroll
    for (var limb = 0u; limb < SUM_LIMBS; limb++) {
      atomicAdd(&totals[pair][limb], sums[pair][limb]);
    }
  }
  workgroupBarrier();

  let pair = invocation.thread;
  let leftColumn = firstLeft + pair / DOT_RIGHT;
  let rightColumn = firstRight + pair % DOT_RIGHT;
  if pair < PAIRS && leftColumn < params.left.columns && rightColumn < params.right.columns {
    let address = cell(params.output, rightColumn, leftColumn);
    output[address] = add(output[address], reduceTotal(pair));
  }
}
