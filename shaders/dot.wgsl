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
// One product adds less than 2^28 to a limb: four terms of 26 bits, or three of those and two of 25 bits.
const TERMS_BETWEEN_CARRIES = 15u;

var<workgroup> totals: array<array<atomic<u32>, SUM_LIMBS>, PAIRS>;
var<private> sums: array<array<u32, SUM_LIMBS>, PAIRS>;

fn limbs(a: Felt) -> array<u32, 5> {
  let middle = bitField(a.x, 26u, 6u) + (a.y & 0x7fu) * 0x40u;
  return array(a.x & LIMB_MASK, bitField(a.x, 13u, LIMB_BITS), middle, bitField(a.y, 7u, LIMB_BITS), bitField(a.y, 20u, 12u));
}

// Where the columns from `first` on start. A tile that overhangs repeats the last column; those sums are never stored.
fn columnStarts(region: Region, first: u32) -> vec4u {
  return region.offset + min(first + vec4u(0u, 1u, 2u, 3u), vec4u(region.columns - 1u)) * region.stride;
}

fn accumulate(leftCells: vec4u, rightCells: vec4u) {
  #unroll
  for (var l = 0u; l < DOT_LEFT; l++) {
    let a = limbs(left[leftCells[l]]);
    #unroll
    for (var r = 0u; r < DOT_RIGHT; r++) {
      let b = limbs(right[rightCells[r]]);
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
      sums[pair][limb] += bitField(sums[pair][limb - 1u], LIMB_BITS, 32u - LIMB_BITS);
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

@compute @workgroup_size(DOT_THREADS)
fn main(invocation: Invocation) {
  let firstLeft = (groupIndex(invocation) / params.rightTiles) * DOT_LEFT;
  let firstRight = (groupIndex(invocation) % params.rightTiles) * DOT_RIGHT;
  let leftStarts = columnStarts(params.left, firstLeft);
  let rightStarts = columnStarts(params.right, firstRight);
  let rows = params.left.rows;
  let blockRows = TERMS_BETWEEN_CARRIES * DOT_THREADS;
  for (var first = invocation.thread; first < rows; first += blockRows) {
    for (var row = first; row < min(first + blockRows, rows); row += DOT_THREADS) {
      accumulate(leftStarts + row, rightStarts + row);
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
