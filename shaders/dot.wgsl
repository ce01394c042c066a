// Dot products. A workgroup takes DOT_LEFT columns against DOT_RIGHT, over one part of the rows. It brings DOT_STEP
// rows at a time into workgroup memory, from which each thread takes two columns of either side. Products are summed as
// limbs of 13 bits, which leaves room to carry once a step, and each sum is reduced once.
#import dispatch
#import field

struct Params {
  left: Region,
  right: Region,
  // For each part of the rows, as many columns as the right side has.
  output: Region,
  leftTiles: u32,
  rightTiles: u32,
  partRows: u32,
  // Whether to add to the output, or else to overwrite it.
  adds: u32,
  firstGroup: u32,
  gridWidth: u32,
}

@group(0) @binding(1) var<storage, read> left: array<Felt>;
@group(0) @binding(2) var<storage, read> right: array<Felt>;
@group(0) @binding(3) var<storage, read_write> output: array<Felt>;

const LIMB_BITS = 13u;
const LIMB_MASK = (1u << LIMB_BITS) - 1u;
// The last limb has the weight 2^117, so it holds the sum of 2^21 products.
const SUM_LIMBS = 10u;

// A row has the left columns and then the right ones. One more word spreads a column over the memory's banks.
const STAGED_ROW = DOT_LEFT + DOT_RIGHT + 1u;
// With the most rows in a step, the threads stage four columns at a time.
const MOST_TURNS = DOT_LEFT / 4u;
const STAGED_WORDS = DOT_STEP * STAGED_ROW;

struct Staged {
  words: array<Felt, STAGED_WORDS>,
}

// DXC takes half as long over the zeroing of an array if that is in a struct.
var<workgroup> staged: Staged;
var<private> sums: array<array<u32, SUM_LIMBS>, 4>;

fn limbs(a: Felt) -> array<u32, 5> {
  let middle = (bitField(a.x, 26u, 6u) + a.y * 0x40u) & LIMB_MASK;
  return array(a.x & LIMB_MASK, bitField(a.x, 13u, LIMB_BITS), middle, bitField(a.y, 7u, LIMB_BITS), bitField(a.y, 20u, 12u));
}

// A tile that overhangs repeats the last column, whose sums are never stored.
fn clampedCell(region: Region, column: u32, row: u32) -> u32 {
  return cell(region, min(column, region.columns - 1u), row);
}

// Neighbouring threads take neighbouring rows. Past `end`, the right side is zero.
fn stage(thread: u32, firstColumns: vec2u, firstRow: u32, end: u32) {
  let row = firstRow + thread % DOT_STEP;
  let loadedRow = min(row, end - 1u);
  let firstWord = (thread % DOT_STEP) * STAGED_ROW;
  #unroll
  for (var turn = 0u; turn < MOST_TURNS; turn++) {
    const firstColumn = turn * (THREADS / DOT_STEP);
    let column = firstColumn + thread / DOT_STEP;
    if firstColumn < DOT_LEFT {
      staged.words[firstWord + column] = left[clampedCell(params.left, firstColumns.x + column, loadedRow)];
    }
    if firstColumn < DOT_RIGHT && column < DOT_RIGHT {
      let word = right[clampedCell(params.right, firstColumns.y + column, loadedRow)];
      staged.words[firstWord + DOT_LEFT + column] = select(ZERO, word, row < end);
    }
  }
}

// A product adds at most 4·(2^13 − 1)² to a limb. Sixteen of them leave room for the limb and for a carry of 19 bits.
fn accumulate(firstWords: vec2u) {
  #unroll
  for (var l = 0u; l < 2u; l++) {
    let a = limbs(staged.words[firstWords.x + l]);
    #unroll
    for (var r = 0u; r < 2u; r++) {
      let b = limbs(staged.words[firstWords.y + r]);
      #unroll
      for (var term = 0u; term < 25u; term++) {
        sums[2u * l + r][term / 5u + term % 5u] += a[term / 5u] * b[term % 5u];
      }
    }
  }
}

fn propagateCarries() {
  #unroll
  for (var pair = 0u; pair < 4u; pair++) {
    #unroll
    for (var limb = 1u; limb < SUM_LIMBS; limb++) {
      sums[pair][limb] += bitField(sums[pair][limb - 1u], LIMB_BITS, 32u - LIMB_BITS);
      sums[pair][limb - 1u] &= LIMB_MASK;
    }
  }
}

// Takes limbs that have passed on their carries. The fifth word has the weight 2^128 ≡ −2^32.
fn reduceSum(sum: array<u32, SUM_LIMBS>) -> Felt {
  let words = vec4u(
    sum[0] | (sum[1] << 13u) | (sum[2] << 26u),
    (sum[2] >> 6u) | (sum[3] << 7u) | (sum[4] << 20u),
    (sum[4] >> 12u) | (sum[5] << 1u) | (sum[6] << 14u) | (sum[7] << 27u),
    (sum[7] >> 5u) | (sum[8] << 8u) | (sum[9] << 21u),
  );
  return subtract(canonical(reduce128(words)), Felt(0u, sum[9] >> 11u));
}

fn store(part: u32, columns: vec2u, sum: Felt) {
  if columns.x < params.left.columns && columns.y < params.right.columns {
    let address = cell(params.output, part * params.right.columns + columns.y, columns.x);
    output[address] = add(sum, select(ZERO, output[address], params.adds != 0u));
  }
}

// The barriers depend on the position, which counts as uniform only where it shares no struct with the thread.
@compute @workgroup_size(THREADS)
fn main(@builtin(workgroup_id) position: vec3u, @builtin(local_invocation_index) thread: u32) {
  let tiles = params.leftTiles * params.rightTiles;
  let part = groupAt(position) / tiles;
  let tile = groupAt(position) % tiles;
  let firstColumns = vec2u((tile / params.rightTiles) * DOT_LEFT, (tile % params.rightTiles) * DOT_RIGHT);
  let own = 2u * vec2u(thread % (DOT_LEFT / 2u), thread / (DOT_LEFT / 2u));
  let end = min((part + 1u) * params.partRows, params.left.rows);
  for (var firstRow = part * params.partRows; firstRow < end; firstRow += DOT_STEP) {
    stage(thread, firstColumns, firstRow, end);
    workgroupBarrier();
    for (var word = 0u; word < STAGED_WORDS; word += DOT_UNROLLED * STAGED_ROW) {
      #unroll
      for (var row = 0u; row < 4u; row++) {
        if row < DOT_UNROLLED {
          accumulate(own + vec2u(0u, DOT_LEFT) + (word + row * STAGED_ROW));
        }
      }
    }
    propagateCarries();
    workgroupBarrier();
  }
  #unroll
  for (var pair = 0u; pair < 4u; pair++) {
    store(part, firstColumns + own + vec2u(pair / 2u, pair % 2u), reduceSum(sums[pair]));
  }
}
